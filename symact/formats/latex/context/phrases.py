"""What sentences say, in English, French, Spanish, Portuguese and German.

Each pattern is matched against words in lower case and without accents.
"""

# ruff: noqa: E501  (each line holds the spellings of one phrase)

import re


def _any(*spellings: str) -> re.Pattern[str]:
    """A ~ stands for a few other words."""
    either = "|".join(spellings).replace("~", r"\b[^.;]{0,60}?\b")
    return re.compile(rf"\b(?:{either})")


_SPREAD = r"(?:distribu|repart|spread|verteil|occur|fall|happen)\w*"
_EVENLY = r"(?:uniform|even|gleichma|gleichfor)\w*"
_DEATHS = r"(?:deaths?|deces|muertes|fallecimientos|mortes|obitos|\w*falle|decrements?)"
_FORCE = (
    r"(?:forces?|fuerzas?|forcas?|hazard|\w*intensit\w+|intensidade?s?|ta(?:ux|nto|sa|xa) instantan\w+"
    r"|mortality|mortalite|mortalidade?|\w*sterblichkeit\w*|mu\w?)"
)
_CONSTANT = (
    r"(?:[ck]onstant\w*|(?:same|meme|misma|mesma|gleich\w*|igual)~(?:ages?|edad\w*|idades?|alter\w*)"
    r"|alter\w* gleich\w*|(?:not|never|no|nao|ne|nicht) (?:\w+ )?(?:depend|var[iy]|chang|cambi|mud)\w*"
    r"|independ\w+ (?:of|de|da)~(?:age|edad|idade)|(?:alters)?unabhangig vom alter|altersunabh\w+"
    r"|nicht vom alter)"
)
_INTEREST = r"(?:interest|interets?|interes(?:es)?|juros?|\w*zins\w*|discount\w*)"
_NOUGHT = r"(?:zero|nil|nought|null?e?s?|nul[oa]s?|cero|0(?![.,]?[0-9])|ignor\w+|neglect\w+|vernachl\w+)\b"

FORCE_OF_INTEREST = _any(
    r"(?:constant )?(?:force|fuerza|forca|taux|tasa|taxa|tanto|rate)s? (?:constante? |instantan\w+ )?"
    r"(?:of |d'|de )(?:interest|interet|interes|juros?)\b(?! (?:and|et|y|e) (?:of |de )?(?:the force of )?mort)"
    r"(?: (?:is|est|es|e|to be|be))?(?: (?:a )?constante?)?",
    r"(?:konstant\w* )?zins\w*(?: (?:ist |sei )?konstant)?",
    r"constant (?:interest|rate|premium|benefit|payment|amount)s?\b(?! of mort)",
)
ASSUMPTIONS = {
    "udd": _any(
        r"(?:udd|dud|dum|duf|dudd)\b",
        rf"{_EVENLY}(?: \w+){{0,2}} (?:{_SPREAD}|{_DEATHS})",
        rf"(?:{_SPREAD}|{_DEATHS})~{_EVENLY}",
        r"gleichverteil|linear\w* interpol|interpol\w* line|(?:hypothese|hipotes\w+) de (?:line|unif)",
        r"uniform assum",
    ),
    "constant_force": _any(
        rf"{_CONSTANT}(?: \w+)? {_FORCE}\b",
        rf"{_FORCE}~{_CONSTANT}",
        r"cfm?\b|exponen[tc]i\w+ (?:distri|law|life|model|surviv|mortal|interp|verteil)|exponentialvert",
        r"(?:loi|ley|lei|distribu\w+|model\w*|lifetimes? (?:is|are)|interpol\w+) exponen",
    ),
    "balducci": _any("balducci|h[yi]perboli"),
    "DeMoivre": _any(r"(?:de)?moivre"),
    "Gompertz": _any("gompertz"),
    "Makeham": _any("makeham"),
    "no_interest": _any(
        rf"{_INTEREST}\b(?: [\w']+){{0,4}}? (?:= ?)?{_NOUGHT}",
        rf"(?:zero|no|without|ignor\w+|neglect\w+|sans|sin|sem|ohne|kein\w*|absence (?:of|d)|ausencia de)"
        rf"[\s'-]+(?:(?:the|any|rate of|taux d')\s*)?{_INTEREST}\b",
        r"(?:taux|tasa|taxa) (?:\w+ )?(?:nul|cero|zero)|zinslos|unverzins|nullzins|undiscounted",
        r"(?:i|delta) ?= ?0(?![.,]?[0-9])",
    ),
}
WITHIN_YEARS = _any(
    r"fra[ck]+[ct]?ion|(?:between|entre|zwischen)~(?:integ|whole|entier|enter|inteir|ganz|birthd)",
    r"(?:each|every|chaque|cada|jede\w*|within~) ?(?:year|annee|ano|\w*jahr)|unterjahr",
)
NEGATION = _any(
    r"no longer|(?:not|n't|never) (?:\w+ ){0,2}(?:assum|constant|uniform|need|requir|hold|appl|use)",
    r"without (?:assum|the|any assum)|drop|abandon|relax|non constant|ya no|ja nao|nicht mehr",
    r"n(?:'|e )\w+ (?:plus|pas) (?:\w+ )?(?:const|unif|suppos)|ne suppos\w+ (?:plus|pas)|sans suppos",
    r"(?:no|nao) (?:es|e|se|son|sao) (?:mais )?(?:const|unif|sup|as+um)|sin suponer|sem supor|deixa de",
    r"nicht (?:konstant|gleich|vorausg|angenom)|ohne (?:die )?annahme",
)
IN_GENERAL = _any(
    r"in general\b|en general\b|em geral|im allgemeinen|general case|cas general|caso (?:general|geral)",
    r"allgemeine\w* fall",
    r"(?:any|every|arbitrary|general|whatever the|no particular) (?:survival|mortality|life table|law)",
    r"(?:toute|cualquier|qualquer|beliebige\w*|aucune|ninguna|nenhuma) (?:loi|ley|lei|table|tabla|tabua|mortal|sterb)",
    r"(?:mortalite|loi|table) (?:\w+ ){0,2}(?:quelconque|arbitraire)|mortalidade? (?:arbitr|general|geral|qualq|cualq)",
)
VARYING_FORCE = _any(
    rf"{_FORCE}~(?:may|can|peut|puede|pode|darf|kann|again|now)~(?:depend|var[iy]|abhang)",
    rf"{_FORCE} (?:\w+ ){{0,2}}(?<!not )(?<!ne )(?<!no )(?<!nao )(?:depends?e?|varies|varia|increases|grows)\b",
)
SOME_INTEREST = _any(
    rf"{_INTEREST}~(?:positi|non zero|non nul|again|wieder)", r"positi\w+ \w*(?:interest|zins|rate)"
)
LASTING = _any(
    r"assum|suppos|supon|supo[rn]|asum|admit|admet|throughout|henceforth|hereafter|from (?:now|here)",
    r"(?:this|whole|cette|ce|esta|este|nesta|neste|diese\w) (?:\w+ )?(?:sec|subsec|chap|cap|kap|absch|part|apart|parag)",
    r"in what follows|dans (?:toute )?la suite|desormais|dorenavant|en adelante|lo que sigue|doravante",
    r"im folgenden|ab (?:jetzt|hier)|angenommen|annahme|nehmen|sei(?:en)?\b|vorausgesetzt|soit|sea\b|seja",
    r"let\b|consider|betracht",
)
BACKWARD = _any(
    r"only|seulement|uniquement|ne \w+ que|sol[oa]|unicamente|apenas|somente|so\b|nur\b|provided|requir",
    r"(?:this|that|which|it|these|cec?i|cela|cette|esto|esta|isto|isso|dies\w*)~(?:hold|true|valid|val[ae]|vaut|vrai|cier|cumple|gilt|use|need|rest|rel[iy]|assum|suppos|supo|follow)",
    r"above|ci dessus|anterior|acima|obige|(?:have|was|were) (?:used|assumed)|dabei|hierbei|here\b|ici\b|aqui\b",
    r"^\W*(?:item\W*)?(?:if|when|under|assuming|since|because|si|sous|bajo|se|sob|falls|wenn|unter|bei|valid\w*|true)\b",
)
FORWARD = _any(
    r"now\b|next\b|maintenant|desormais|ahora|agora|nun\b|jetzt|henceforth|follow(?:ing|s,)|below|suite",
    r"folgend|adelante|doravante",
)
APPROXIMATE = _any(
    r"(?<!\\)ap+rox|approch|woolhouse|roughly|first order|(?:\w*)naher|ungefahr|neglect|claims? acceler"
)
LARGE = _any(r"large|grande?s?\b|gross|long|high|tends?|limit")
SUPPOSED = re.compile(
    r"\b(if|let|suppose|assume|assuming|given|when|whenever|unless|such|solve|solving|put|set|setting"
    r"|define|write|whether|not|false|si|soit|posons|supposons|sea|seja|supongamos|suponha|sei|wenn"
    r"|falls|setze)( that| we have| que)?[\s_:,]*$"
)
QUALIFIER = _any(
    r"(?:if|when|under|assum\w*|provided|given|unless|only|case|si|sous|lorsque|cuando|bajo|se|sob"
    r"|quando|falls|wenn|unter)\b"
)
DEFINING = _any(
    r"let\b|put\b|set\b|defin|denot|write\b|call|soit|poson|noton|on pose|on note|sea\b|seja|sei\b",
    r"setze|bezeichne|stands? for",
)
CHANGE = _any(
    r"if\b|now\b|instead|another|other|new\b|case|when\b|suppos|assum|similar|likewise|chang|modif|second",
    r"si\b|maintenant|autre|nouve|cas\b|de meme|ahora|otr[oa]|nuev|caso|supo|agora|outr[oa]|nov[oa]",
    r"wenn|falls?\b|nun\b|jetzt|ander|neue|analog|stattdessen|from (?:here|now)|increas|decreas|doubl|revis",
)
GIVING = _any(
    r"given|assum|suppos|supo|let\b|if\b|with\b|where|using|use\b|take|know|has\b|donn|sachant|avec|soit",
    r"dad[oa]s?\b|sab\w+ que|con\b|com\b|sea|seja|si\b|gegeben|sei|mit\b|bekannt|wenn",
)
CONCLUDING = _any(
    r"then|thus|hence|so\b|therefore|gives?\b|get|obtain|find|yield|follow|donc|alors|d'ou|obt[ie]|trouve",
    r"entonces|luego|tanto|asi\b|result|logo|entao|assim|also\b|dann|daher|somit|folg|ergibt|erhalt|damit",
)

PRODUCTS = {
    "whole_life": _any(
        r"whole(?: of)? life|vie entiere|vida (?:entera|inteira)|lebenslang\w* (?:todesfall|vers)"
    ),
    "pure_endowment": _any(
        r"pure endowment|capital differe|capital diferido|dot(?:al|e) pur|(?:reine\w* )?erlebensfallvers"
    ),
    "endowment": _any(
        r"(?<!pure )endowment|mixte|mixto|misto|dotal\b(?! pur)|gemischte|kapitallebens"
    ),
    "term": _any(
        r"term (?:life )?(?:insur|assur|polic|cover|contract)|year term\b(?! (?:endow|pure))|temporaire|temporal\b",
        r"temporari|risiko(?:lebens)?vers|temporare",
    ),
}
FEATURES = {
    "annuity": _any(r"annuit|rentes?\b|rentas?\b|rendas?\b|anuidade|\w*rente"),
    "deferred": _any(r"deferred|(?<!capital )differe|(?<!capital )diferid|aufgeschob"),
    "varying": _any(
        r"increasing|decreasing|(?:de)?croissant|(?:de)?cres?c[ie]+nte|steigend|fallend|varying|general"
    ),
    "expenses": _any(
        r"gross\b|expense|frais|commercial|gastos|comercial|despesas|carregam|brutto|kosten|loaded"
    ),
    "m-thly": _any(
        r"m thly|month|quarter|semi ?annual|mensu|trimestr|monat|unterjahr|times a year|fraction|fraccion"
    ),
    "limited": _any(
        r"limited|\w+ pay(?:ment)?\b(?= (?:whole|life|year|endow|term|\w+ year))|limit[ea]|abgekurzt|single prem|prime unique|prima unica|einmal"
    ),
    "refund": _any(r"refund|return of|rembours|devoluc|ruckgewahr|bonus|paid up|surrender"),
    "lives": _any(
        r"joint|last survivor|two lives|deux tetes|dos (?:vidas|cabezas)|duas vidas|verbundene"
    ),
    "semi": _any(r"semi ?continu"),
}
YEARLY = _any(
    r"dis[ck]ret|end of the year|fin de l'annee|final del ano|fi(?:m|nal) do ano|ende des \w*jahres",
    r"annual|annuel|anua[li]|yearly|jahrlich|jahres\w*(?:pramie|beitrag)",
)
CONTINUOUS = _any(r"continu[oeai]?(?:us|s|ly|usly|ment)?\b|stetig|kontinuier")
AT_DEATH = _any(r"moment (?:of|du)|immediate|momento d|instante? d|sofort|zeitpunkt des todes")
AMOUNT = _any(
    r"[0-9][0-9,. ]{2,}[0-9]|(?:of|de|von|insured|assured|benefit|amount|capital|summe) [b-df-su-z]\b(?! (?:year|an|jahr))"
)

MEANINGS = {
    "X": _any(
        r"age at death|age au deces|edad (?:de|al|a la) (?:falle|muer)|idade (?:de|da|a|ao|na) (?:mort|falec|obito)|(?:sterbe|todes)alter|newborn|nouveau ne|recien nacid|recem nascid|neugebor"
    ),
    "T": _any(
        r"(?:future|remaining|residual) life|time (?:un)?till? death|vie (?:future|resid|restante)|vida (?:futura|resid|restante)|rest\w*lebens|(?:zu)?kunftige\w* lebens"
    ),
    "K": _any(
        r"curtate|abrege|abreviad|entiere?s?\b|enter[oa]s|inteir|complet[oe]|ganzzahl|gestutzt|whole years"
    ),
    "S": _any(
        r"survival (?:function|distribution)|fonction de survie|de supervivencia|de sobrevivencia|uberlebensfunktion"
    ),
    "F": _any(
        r"distribution function|cdf|de repartition|funcion de distribucion|funcao de distribuicao|verteilungsfunktion"
    ),
    "f": _any(r"densit|pdf|densidad|\w*dichte"),
}
FORCE_NAMED = _any(
    r"force (?:of|d')\s?(?:interest|interet)|(?:fuerza|forca) de (?:interes|juro)|zinsintens"
)

_NUMBERS = (
    "two|deux|dos|d[ou][ia]s|zwei|2|double",
    "three|trois|tres|drei|3|triple",
    "four|quatre|cuatro|quatro|vier|4",
)
CAUSES = {
    count: _any(
        rf"(?:{words}) (?:\w+ )?(?:causes|decrement|causas|modes|\w*ursachen|\w*grunde|risks|risques|ways)"
    )
    for count, words in enumerate(_NUMBERS, 2)
}
_STATE = r"(?:(?:the |l'|el |o )?(?:state|etat|estado|zustand) )?\(?([0-9])\)?(?: \([^()]*\))?"
TRANSITION = re.compile(
    rf"\b(?:from|de|du|del|do|desde|von|vom) {_STATE} (?:back )?(?:to|a|vers|al|ao|para|hacia|nach|zu|in(?: den)?) "
    rf"{_STATE}(?: (?:or|and|ou|et|o|y|e|oder|und) (?:to |a |vers |para |nach )?([0-9])\b(?! (?:to|a|vers|para|nach)\b))?"
    r"|\b([0-9]) ?(\\to|\\(?:long)?rightarrow|->|→|\\leftrightarrow|\\rightleftarrows|↔) ?(?=([0-9])\b)"
)
