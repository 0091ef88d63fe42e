"""Trying a claim on numbers, with the exact evaluator. It shares nothing with the normal form."""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from sympy import Add, Expr, Mul

from symact.algebra.cases import Case
from symact.basis.basis import Basis
from symact.errors import LimitError, NotAliveError, SymactError, TimeLimitError, UndefinedError
from symact.limits import tick, time_limit
from symact.notation.variables import i
from symact.numeric.evaluation import Setting
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.compiler import COMPARISONS, Compiler, is_exact
from symact.proof.confirmation import is_broken, is_more_than_sampled, require_alive
from symact.proof.counterexample import Counterexample
from symact.proof.domain import Domain
from symact.proof.prover import Link
from symact.proof.samples import Sample, samples

_TRIALS = 60
_ENOUGH, _PATIENCE_SECONDS = 12, 2.0  # the search ends early when both are reached
_CLOSE_LOOKS = 2  # samples on which even the smallest difference is sought
_SAMPLE_SECONDS = 2.0  # so that one slow model cannot use up the time of the others
_ROUGH_DIGITS, _FLOAT_DIGITS, _CONDITION_DIGITS = 7, 17, 20


@dataclass
class Search:
    link: Link
    domain: Domain
    agreed: list[Sample] = field(default_factory=list)
    failures: list[SymactError] = field(default_factory=list)  # of samples inside the conditions
    unclear: int = 0  # samples with a difference that could not be confirmed
    disputed: list[Sample] = field(default_factory=list)  # those of them that may well be real
    # The links of a chain share their sides, and so these.
    compiler: Compiler = field(default_factory=Compiler)
    settings: dict[object, Setting] = field(default_factory=dict)

    def run(
        self, cases: Sequence[Case], until_agreed: bool, trials: int = _TRIALS
    ) -> Counterexample | None:
        seen, patience = [], time.monotonic() + _PATIENCE_SECONDS
        for sample in self.draws(cases, trials, brief=until_agreed):
            if sample in seen:
                continue
            seen.append(sample)
            if (found := self._attempt(sample, close=False)) or (until_agreed and self.agreed):
                return found
            if len(self.agreed) >= _ENOUGH and time.monotonic() > patience:
                break
        looks = (
            self._attempt(sample, close=True)
            for sample in self.agreed[: _CLOSE_LOOKS * (trials == _TRIALS)]
        )
        return next(filter(None, looks), None)

    def draws(self, cases: Sequence[Case], trials: int, brief: bool) -> Iterator[Sample]:
        stream = samples((self.link.left, self.link.right), self.domain.hypotheses, cases, brief)
        return filter(None, islice(stream, trials))

    def at_each(self, points: Iterable[Sample], seconds: float) -> Counterexample | None:
        """Once the claim has held somewhere. A first look at each must start within `seconds`."""
        seen, end = list(self.agreed), time.monotonic() + seconds
        for sample in points:
            if (left := end - time.monotonic()) <= 0:
                break
            if sample not in seen:
                seen.append(sample)
                if self._looks_false(sample, left) and (found := self._attempt(sample, False)):
                    return found
        return None

    def _looks_false(self, sample: Sample, seconds: float) -> bool:
        with suppress(UndefinedError, LimitError), time_limit(seconds):
            sides = sample.concrete(self.link.left), sample.concrete(self.link.right)
            if not self._looks_true(self.setting(sample), *sides):
                return True
            self.agreed.append(sample)
        tick()
        return False

    def setting(self, sample: Sample) -> Setting:
        key = (sample.basis, *sample.point.items())
        if key not in self.settings:
            self.settings[key] = Setting(sample.basis, sample.point, self.compiler)
        return self.settings[key]

    def reason_for_no_value(self) -> UndefinedError | None:
        """Why no sample had a value, if none had. A dead life is the least telling reason."""
        undefined = [error for error in self.failures if isinstance(error, UndefinedError)]
        if self.agreed or self.unclear or not undefined or undefined != self.failures:
            return None
        return min(undefined, key=lambda error: isinstance(error, NotAliveError))

    def _attempt(self, sample: Sample, close: bool) -> Counterexample | None:
        setting = self.setting(sample)
        with suppress(UndefinedError, LimitError):
            # The case of the sample sees to the other conditions.
            if all(setting.rough(each, _CONDITION_DIGITS) for each in self.domain.listed):
                try:
                    return self._compare(sample, setting, close)
                except (UndefinedError, LimitError) as error:
                    self.failures.append(error)
        tick()
        return None

    def _compare(self, sample: Sample, setting: Setting, close: bool) -> Counterexample | None:
        left, right = sample.concrete(self.link.left), sample.concrete(self.link.right)
        # If every model is slow, only more time for each will do.
        too_slow = 0 if self.agreed else sum(isinstance(e, TimeLimitError) for e in self.failures)
        with time_limit(_SAMPLE_SECONDS * 1.5**too_slow):
            if not close and self._looks_true(setting, left, right):
                self.agreed.append(sample)
                return None
        require_alive(setting, (left, right))
        self.unclear += not close
        try:
            # A sample that looks wrong is worth more time than one that looked right.
            with time_limit(_SAMPLE_SECONDS * (1 if close else 3)):
                gap = setting.value(Add(left, Mul(-1, right, evaluate=False), evaluate=False), 3)
        except UndefinedError:
            self.unclear -= not close
            raise
        except LimitError:
            self.disputed += [] if close else [sample]
            raise
        # A difference taken for 0 may only be tiny, so it breaks no strict inequality.
        if COMPARISONS[self.link.relation](gap, 0) or not (gap or is_exact(gap)):
            if not close and (gap or COMPARISONS[self.link.relation](0, 0)):
                self.agreed.append(sample)
            return None
        return self._confirmed(sample, gap)

    def _confirmed(self, sample: Sample, gap: Number) -> Counterexample | None:
        """Each side is computed afresh, on its own and to the digits that are shown."""
        self.disputed.append(sample)
        sides = sample.concrete(self.link.left), sample.concrete(self.link.right)
        setting = Setting(sample.basis, sample.point, self.compiler)
        values = setting.value(sides[0], _FLOAT_DIGITS), setting.value(sides[1], _FLOAT_DIGITS)
        found = _counterexample(sample, sides, values, gap)
        if (digits := max(found.digits, _FLOAT_DIGITS)) > _FLOAT_DIGITS:
            values = setting.value(sides[0], digits), setting.value(sides[1], digits)
        is_real = (
            all(setting.rough(each, 2 * digits) for each in self.domain.conditions)
            and is_broken(setting, values, self.link.relation, gap, digits)
            and all(
                is_more_than_sampled(setting, *each, gap)
                for each in zip(sides, values, strict=True)
            )
        )
        return found if is_real else None

    def _looks_true(self, setting: Setting, left: Expr, right: Expr) -> bool:
        run = setting.run(_ROUGH_DIGITS)
        a, b = (setting.rough(side, _ROUGH_DIGITS) for side in (left, right))
        with run.active():
            a, b = run.inexact(a), run.inexact(b)
            if max(abs(a), abs(b)) > 1e6 and run.integrated:
                return False  # a derivative across a jump looks like this
            level = abs(a - b) <= 1e-6 * max(abs(a), abs(b)) + (1e-8 if run.has_cancelled() else 0)
        return bool(COMPARISONS[self.link.relation](*((0, 0) if level else (a, b))))

    def at_equality(self, case: Case) -> Counterexample | None:
        """A sample with a value, for a strict inequality whose sides are equal in `case`."""
        equal = Search(Link(self.link.left, "==", self.link.right), self.domain)
        if any(form.generic for form, _ in case.made):
            return None  # a sample need not lie in such a case
        if equal.run([case], until_agreed=True) or not equal.agreed:
            return None
        sample = equal.agreed[0]
        with suppress(UndefinedError):
            require_alive(self.setting(sample), (self.link.left, self.link.right))
            return self._confirmed(sample, 0)
        return None


def _counterexample(
    sample: Sample, sides: tuple[Expr, Expr], values: tuple[Number, Number], gap: Number
) -> Counterexample:
    (left, right), (lhs, rhs) = sides, map(float, values)
    if not all(map(math.isfinite, (lhs, rhs))) or (gap and not float(gap)):
        raise LimitError("the values do not fit in a float")
    lost = math.log10(max(abs(lhs), abs(rhs), abs(float(gap))) / abs(float(gap))) if gap else 0
    basis = Basis(sample.basis.survival, sample.point.get(i), fractional=sample.basis.fractional)
    used = (left.free_symbols | right.free_symbols) - {i}
    at = {name: value for name, value in sample.point.items() if name in used}
    digits = max(12, math.ceil(lost) + 4)
    return Counterexample(basis, at, (left, right), lhs, rhs, float(gap), digits, sample.functions)
