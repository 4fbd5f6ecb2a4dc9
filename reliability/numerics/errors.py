"""The two errors that a calculation raises when it cannot give an answer."""


def gettext_noop(message: str) -> str:
    """Mark a message for the translation catalogue without importing Django."""
    return message


class InvalidInput(ValueError):
    """An argument is impossible. `field` names the argument, and `template % values` says why.

    >>> from reliability.numerics import InvalidInput, Sample
    >>> try:
    ...     Sample.of(ages=[500, -20], failed=[True, True])
    ... except InvalidInput as error:
    ...     print(error)
    ages: Value 2 is -20, but must be a number above zero.
    """

    def __init__(self, field: str, template: str, **values: object) -> None:
        self.field = field
        self.template = template
        self.values = values
        super().__init__(f"{field}: {template % values}")


class NoEstimate(ValueError):
    """The data are valid, but no distribution can be fitted to them. The message says why.

    >>> from reliability.numerics import NoEstimate, Sample, fit
    >>> try:
    ...     fit(Sample.of(ages=[500, 800], failed=[False, False]), "weibull")
    ... except NoEstimate as error:
    ...     print(error)
    There are no failures to fit.
    """


NO_FAILURES = gettext_noop("There are no failures to fit.")
NO_SPREAD = gettext_noop(
    "No finite estimate: the failures could all be at one age and nothing outlived them, "
    "so their spread cannot be measured."
)
NO_MAXIMUM = gettext_noop(
    "No finite estimate: the likelihood keeps rising as the parameters run to a limit."
)


LARGEST_INPUT = 1e18


def require_positive(**values: float) -> None:
    for field, value in values.items():
        if not 1 / LARGEST_INPUT < value < LARGEST_INPUT:
            raise InvalidInput(field, gettext_noop("Must be above zero, and under 1e18."))


def require_not_negative(**values: float) -> None:
    for field, value in values.items():
        if not 0 <= value < LARGEST_INPUT:
            raise InvalidInput(field, gettext_noop("Must be zero or more, and under 1e18."))
