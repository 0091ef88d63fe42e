"""What headings and titles say, in the languages of the statistical offices."""

import re
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from symact.formats.cells import folded, unaccented


class Role(Enum):
    """What a column holds. The value is its name in messages."""

    Q = "death probabilities q"
    P = "survival probabilities p"
    L = "survivors l"
    D = "deaths d"
    RATE = "mortality rates"
    CAPITAL_L = "Lx, the years lived, which are not the survivors lx"
    CAPITAL_D = "Dx, a commutation column or observed deaths, which are not the deaths dx"
    DEATHS = "deaths that may be observed counts, not the dx of a life table"
    CENTRAL = "central rates m or forces of mortality, which are not probabilities q"
    DECREMENT = "rates of lapse or of another decrement, not of mortality"
    IMPROVEMENT = "improvement rates, not mortality; read_scale reads them"
    OTHER = "neither q, p, l nor d"
    UNKNOWN = "numbers that no heading explains"


class Slot(NamedTuple):
    """A column of a select table. `duration` is None for the ultimate one.

    The age at selection, or the ultimate age, is the age of the row plus `shift`. Where the
    heading does not tell, `shift` is None and `duration` is as labelled, from 0 or from 1.
    """

    duration: int | None
    shift: int | None = None


def _words(pattern: str) -> re.Pattern[str]:
    """Each alternative must begin a word; a closing $ ends the word."""
    pattern = re.sub(r"[^\x00-\x7f]+", lambda letters: folded(letters[0]), pattern)
    return re.compile(rf"(?<![a-z])(?:{pattern.replace('$', '(?![a-z])')})")


_DEATH = "death|dying|mort|dece|muert|morir|morrer|fallec|defunc|obito"
_PROBABILITY = r"(?:probabili|probabl|prob$|probability|risk|riesgo|risque)"
# The first match wins: the standard error of a death probability is no death probability.
_BEFORE_SYMBOLS = (
    (
        Role.IMPROVEMENT,
        _words(r"improv|projection scale|scale (aa|bb|g2|mp)$|trend|amelior|mejora"),
    ),
    (
        Role.DECREMENT,
        _words(
            "lapse|surrender|withdraw|turnover|terminat|persistenc|incidence|remarri|recover|"
            "storno|rachat|riscatt|rescate|retirement rate|disability rate|fertilit"
        ),
    ),
    (
        Role.OTHER,
        _words(
            r"error|s\.?e$|std|stdev|varian|confiden|ci$|lower|upper|log$|ln$|logit|cumul|"
            r"prospettiv|prospectiv|perspectiv"
        ),
    ),
)
_AFTER_SYMBOLS = (
    (
        Role.CENTRAL,
        _words(r"central|force of|hazard|intensit|mu ?_?\(?x?$|μ|sterbeziffer|deathrate$"),
    ),
    (
        Role.OTHER,
        _words(
            r"expect|lifexp|[a-z]*erwartung|esperan|speranza|[a-z]*verwachting|[a-z]*livslangd|"
            r"[a-z]*levetid|[a-z]*levealder|[a-z]*odote|person.?years|years lived|[a-z]*lived$|"
            r"durchlebt|durchleben|vissut|vecu|vivid|stationar|estacionari|exposure|exposed|"
            r"risktid|at risk|factor|ratio$|weights?$|premium|annuity$|"
            r"기대여명|정지인구|余命|寿命|定常人口|продолжительность"
        ),
    ),
    (
        Role.Q,
        _words(
            rf"{_PROBABILITY}.{{0,12}}({_DEATH})|({_DEATH})[a-z]* {_PROBABILITY}|probdeath|"
            r"sterbe.?wahr|sterbens.?wahr|quotient|quozient|[cq]u?ociente|sterfte.?(kans|quot)|"
            r"overlijdenskans|dodsrisk|dodssann|dodssand|dodshypp|kuoleman.?vaara|danarlikur|"
            r"sterberisiko|prawdopodobienstwo zgonu|pravdepodobnost umrti|halalozasi valoszinuseg|"
            r"olum olasil|вероятность (смерти|умереть)|사망확률|死亡概率|死亡機率|死亡確率"
        ),
    ),
    (
        Role.P,
        _words(
            rf"{_PROBABILITY}.{{0,12}}(surviv|survie|sopravviv|superviv|sobreviv)|probsurv|"
            rf"survival {_PROBABILITY}|ue?berlebens.?wahr|overlevingskans|overlevelsessan"
        ),
    ),
    (
        Role.RATE,
        _words(
            r"(mortality|death) rates?$|rates? of (mortality|death)|"
            r"(taux|tass[oi]|ta[sx]as?) d. mort|sterblichkeit$|sterberate|死亡率|사망률"
        ),
    ),
    (
        Role.DEATHS,
        _words(
            r"deaths|(number ?)?dying|gestorben|sterbefalle|deces|defuncion|fallecid|obitos|"
            r"overleden|doda$|dode$|dodsfall|kuolleet"
        ),
    ),
    (
        Role.L,
        _words(
            r"survivors?$|surviving|survivants|number (of )?(lives|living|alive)|lives$|alive$|"
            r"living$|ue?berlebende|lebende|sopravviv|supervivientes|sobreviv|(over)?levende|"
            r"kvarlevande|elossa|доживающих|생존자|生存数|尚存人数"
        ),
    ),
)
_SYMBOL = re.compile(
    r"(?<![A-Za-z])(?:(?P<span>[0-9]+)|n)?(?P<letter>[qQpPlLdDmMeETaANSCR])"
    r"(?:[ _]?[({]?\[?[xXyY](?![a-z]{2})|[ _]?\[[xX])"
)
_BARE_SYMBOL = re.compile(r"(?:[0-9, ]*[*x×]? ?)(?P<letter>[qQplLd])(?:[ _(].*)?")
_LETTERS = {"q": Role.Q, "Q": Role.Q, "p": Role.P, "P": Role.P, "l": Role.L, "d": Role.D}
_LETTERS |= {"L": Role.CAPITAL_L, "D": Role.CAPITAL_D, "m": Role.CENTRAL, "M": Role.CENTRAL}

_AGE = _words(
    r"ages?$|[a-z]*alter$|altersjahr|eta$|edad|leeftijd|idade|alder|ika$|aldur|wiek$|vek$|agegr"
    r"|[a-z]*eletkor|yas$|varsta|umur|usia|возраст|ηλικία|연령|나이|年齢|年龄|年齡"
)
_SEX = _words(
    r"sex$|sexe$|sexo$|sesso$|gender|geschlecht|geslacht|kon$|kjonn$|koen$|sukupuoli|płec|"
    r"pohlavi|cinsiyet|пол(?!\w)|성별|性別|性别"
)
_SMOKER = _words(r"smok|tobacco|raucher|fumeur|fumador|fumator|roker")
_NO = _words(r"(non|not|no|never|nicht|niet|nao)[-_ ]?(smok|tobacco|rauch|fum|roker)")
_HABIT = re.compile(r"(is )?(smok(er|ing)|tobacco|raucher|fumeur) ?(status|class|use|code)?")
_HABITS = {
    "smoker": re.compile(r"s|smk?|y|yes|true|1|t|ja?|oui|si|r"),
    "nonsmoker": re.compile(r"n|n/?s|nsmk?|non?|false|0|nein|n[trf]"),
}
_YEAR = _words(
    r"years?$|jahr$|annee|anno$|ano$|jaar$|ar$|vuosi|period|time$|ref.date|zeit$|cohort|tid$"
    r"|generation|jahrgang|geburtsjahr"
)
_DURATION = _words(r"dur$|durat|duree|durata|duracion|dauer|policy.?year|select.?year")
_SEXES = {
    "male": _words(
        r"males?$|men$|boys|mae?nnlich|mae?nner$|mann$|herr$|hommes?$|masculin|masc$|maschi|uomini|hombres?$|"
        r"varon|mannen$|homens$|homem$|menn$|maend$|miehet|karlar|mle$|mezczy|muz[ie]?$|ferfi|"
        r"erkek|мужч|мужск|муж(?!\w)|남자|남성|男"
    ),
    "female": _words(
        r"females?$|wom[ae]n$|girls|weiblich|frau(en)?$|femmes?$|fem[ie]nin|fem$|femmin|donne$|mujer|"
        r"vrouw|mulher|kvinn|kvinde|naiset|konur|fmle$|kobiet|zen[ya]$|nok$|kadın|kadin|"
        r"женщ|женск|жен(?!\w)|여자|여성|女"
    ),
    "total": _words(
        r"total|both|unisex|persons$|insgesamt|zusammen|ensemble|deux sexes|ambos|totaal|begge|"
        r"bada$|i alt|yhteensa|ogołem|celkem|оба пола|전체|男女|総数"
    ),
}
_SEX_LETTERS = {"m": "male", "h": "male", "man": "male", "t": "total"}
_SEX_LETTERS |= dict.fromkeys("fwvkzж여", "female") | dict.fromkeys("м남", "male")
_SEX_LETTERS = {folded(letter): sex for letter, sex in _SEX_LETTERS.items()}
_PERIOD = re.compile(
    r"(?<![0-9.,])(?:1[6-9]|2[01])[0-9]{2}(?: ?[-–/] ?(?:[0-9]{4}|[0-9]{2}))?(?![0-9])"
)

_POWER = r"1(?:[ ,.']?0){2,6}(?![0-9])"
_PER = r"(?<![a-z])(?:per|pour|por|pro|je|auf|pr\.?|par)(?: cada)? ?"
_UNITS = (
    (_words(rf"{_PER}(hundred thousand|cent mille|cien mil|centomila)"), 100_000),
    (
        re.compile(
            rf"‰|0/00|promille|al millar|{_PER}(mille?|mil|thousand|tausend|duizend|tusen)\b"
        ),
        1000,
    ),
    (
        re.compile(
            r"(?<![0-9])(?<![0-9] )(%|\bpe?r ?cent(age|o)?\b|pro[zcs]ent|pour ?cent\b|por ci?ento)"
        ),
        100,
    ),
)
_TIMES = re.compile(
    rf"(?:{_PER}|[*×/] ?|(?<![a-z])x ?|x x ?|(?<=x)[ _]?x|(?<=qx)[ _.]?|\()({_POWER})|"
    rf"(?<![0-9.,])({_POWER}) ?[*×x·._]? ?q"
)


@lru_cache(maxsize=4096)
def role_in(heading: str) -> Role:
    """What a heading says that its column holds."""
    words = folded(heading).replace("_", " ")
    for role, pattern in _BEFORE_SYMBOLS:
        if pattern.search(words):
            return role
    spoken = next((role for role, pattern in _AFTER_SYMBOLS if pattern.search(words)), Role.UNKNOWN)
    text = unaccented(heading)
    symbol = _SYMBOL.search(text) or _BARE_SYMBOL.fullmatch(text)
    if symbol is None:
        return Role.RATE if spoken is Role.DEATHS and unit_in(heading) else spoken
    if not re.fullmatch("1|100+|000+", symbol.groupdict().get("span") or "1"):
        return Role.OTHER  # 5qx covers five years, but 1000qx is a unit
    written = _LETTERS.get(symbol["letter"], Role.OTHER)
    # Words settle what a capital letter leaves open, as in "Survivants S(x)".
    is_vague = written in (Role.OTHER, Role.CAPITAL_L) and spoken is Role.L
    return spoken if is_vague or (written is Role.P and spoken is Role.OTHER) else written


def role_in_title(title: str) -> Role:
    """What a title says of columns that are headed only by a sex or a year."""
    words = folded(title)
    if re.search(r"death rates \((period|cohort)", words):  # the Human Mortality Database's m
        return Role.CENTRAL
    roles = (*_BEFORE_SYMBOLS[:2], *_AFTER_SYMBOLS)
    spoken = next((role for role, pattern in roles if pattern.search(words)), Role.UNKNOWN)
    letters = {symbol["letter"] for symbol in _SYMBOL.finditer(unaccented(title))}
    if len(letters) == 1 and spoken is not Role.DECREMENT:
        return _LETTERS.get(letters.pop(), spoken)
    return Role.UNKNOWN if spoken is Role.OTHER and "life table" in words else spoken


def names_age(heading: str) -> bool:
    words = folded(heading).replace("_", " ")
    if re.fullmatch(r"[\[(]?[xy][\])]?( ?\+ ?[0-9]+| \(.*\))?", words):
        return True
    is_measure = role_in(heading) not in (Role.UNKNOWN, Role.OTHER) or "expect" in words
    return bool(_AGE.search(re.sub("(?<=issue|entry)age", " age", words))) and not is_measure


def kind_of_age(heading: str) -> str:
    """Whether the heading of a column of ages says "selection" or "attained"."""
    words = folded(heading)
    if re.search(r"attain|att\.|erreicht|atteint|x ?\+ ?[0-9]|ultimate", words):
        return "attained"
    return "selection" if re.search(r"issue|select|entry|eintritt|entree|\[x\]", words) else ""


def key_in(heading: str) -> str:
    """The name by which a column of labels is picked: sex, smoker, year, duration or nothing."""
    words = folded(heading).replace("_", " ")
    if _HABIT.fullmatch(words):
        return "smoker"
    keys = (("sex", _SEX), ("duration", _DURATION), ("year", _YEAR))
    return next((key for key, pattern in keys if pattern.search(words)), "")


def sex_in(text: str) -> str:
    """The one sex that a text names in words: "male", "female", "total" or nothing."""
    words = folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", text))
    named = [sex for sex, pattern in _SEXES.items() if pattern.search(words)]
    return "total" if named[:2] == ["male", "female"] else next(iter(named), "")


def sexes_in(labels: Iterable[str]) -> dict[str, str]:
    """The sex of each label. Letters are read together: beside H for hombre, M is mujer."""
    letter = "|".join(_SEX_LETTERS)
    short = rf"(?:[qlpd] ?[_(]?[xy]?\)?[ _.(-]*)?({letter})\)?(?:[ _.-]+[qlpd][_(]?x?\)?)?"
    found = {label: re.fullmatch(short, folded(label)) for label in labels}
    letters = {label: match[1] for label, match in found.items() if match}
    names = _SEX_LETTERS | ({"m": "female"} if "h" in letters.values() else {})
    return {label: sex_in(label) or names.get(letters.get(label, ""), "") for label in found}


def sexes_by_age_letter(sexes: dict[str, str]) -> dict[str, str]:
    """Where headings name no sex, qx beside qy is for men and women, as German tables have it."""
    symbols = {text: re.search(r"(?<![a-z])[qpld][ _({]*([xy])(?![a-z])", text) for text in sexes}
    letters = {text: found[1] for text, found in symbols.items() if found}
    if any(sexes.values()) or len(set(letters.values())) < 2:
        return {}
    return {text: "male" if letter == "x" else "female" for text, letter in letters.items()}


def smoker_named(text: str) -> str:
    """The one habit that a text names in words: "smoker", "nonsmoker" or nothing."""
    words = folded(text)
    without = _NO.sub("", words)
    habits = ["nonsmoker"] * (without != words) + ["smoker"] * bool(_SMOKER.search(without))
    return habits[0] if len(habits) == 1 else ""


def smoker_by_initials(heading: str) -> str:
    found = re.search(r"(?<![A-Za-z])[MF]?(NS|SM)(?![A-Za-z])", heading)
    return "" if found is None else "smoker" if found[1] == "SM" else "nonsmoker"


def smoker_in(cell: str) -> str:
    """The habit in a column that is known to hold habits, where yes and no will do."""
    coded = (habit for habit, codes in _HABITS.items() if codes.fullmatch(folded(cell)))
    return smoker_named(cell) or next(coded, "")


def year_in(text: str) -> str:
    """The one calendar year or period that a text names, or nothing."""
    periods = {re.sub(" ?[-–] ?", "-", period) for period in _PERIOD.findall(text)}
    return periods.pop() if len(periods) == 1 else ""


def unit_in(text: str) -> int | None:
    """1000 for "per mille", "1000 qx" or "‰", and so on."""
    if power := re.search(r"10(?:\^([2-6])|([²³⁴⁵⁶]))", text):
        return int(10 ** int(unaccented(power[1] or power[2])))
    words = folded(text)
    if times := _TIMES.search(words):
        return int(re.sub("[^0-9]", "", times[1] or times[2]))
    return next((unit for pattern, unit in _UNITS if pattern.search(words)), None)


def slot_in(heading: str) -> Slot | None:
    """The place in a select table of a column headed q[x]+1, q_{x+2}, "Duration 3" or "Ult."."""
    words = folded(heading).replace("−", "-").replace("–", "-")
    tight = re.sub(r"[ _{}()$]", "", words)
    if found := re.search(r"[qlpd]\[x(?:-([0-9]+))?\](?:\+([0-9]{1,2}))?", tight):
        return Slot(int(found[2] or 0), -int(found[1] or 0))
    if found := re.search(r"(?<![a-z])[qlpd]x\+([0-9]{1,2})(?![0-9])", tight):
        return Slot(None, int(found[1]))
    named = r"(?:dur[a-z]*\.?|(?:policy|select)?year|yr|dauer|[qdt]=?)?"
    if re.search(r"(?<![a-z])ult(imate?|imo|ime)?(?![a-z])", words):
        return Slot(None)
    if found := re.fullmatch(rf"{named}([0-9]{{1,2}})(\+|andover|andlater|ormore)?", tight):
        return Slot(None if found[2] else int(found[1]))
    return Slot(0) if re.fullmatch("q?x?selectq?x?", tight) else None
