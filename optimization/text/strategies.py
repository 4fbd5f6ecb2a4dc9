"""What each strategy means in the depot."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from optimization.numerics.strategies import STRATEGIES

_WORDS: dict[str, tuple[Any, Any]] = {
    "3.1": (
        _("Each part by its own age"),
        _("Every part has its own count and its own visit. A failure restarts only its count."),
    ),
    "3.2": (
        _("Like parts together, by age"),
        _("Like parts are replaced as a set, at their interval or when one of them fails."),
    ),
    "3.3": (
        _("Everything together, by age"),
        _("All parts are replaced in one visit, at the interval or when any of them fails."),
    ),
    "3.4": (
        _("Each part at fixed marks"),
        _("Every part has its own visit at fixed marks, however recently it failed."),
    ),
    "3.5": (
        _("Like parts together, at fixed marks and at failures"),
        _("Like parts are replaced as a set at fixed marks, and also when one of them fails."),
    ),
    "3.6": (
        _("Everything together, at fixed marks and at failures"),
        _("All parts are replaced at fixed marks, and also when any of them fails."),
    ),
    "3.7": (
        _("Everything together, at fixed marks"),
        _("One visit replaces all parts. In between, only a part that fails is replaced."),
    ),
    "3.8": (
        _("Like parts together, at fixed marks"),
        _("Like parts share a visit. In between, only a part that fails is replaced."),
    ),
}


def words_for(strategy_id: str) -> tuple[Any, Any]:
    """Its name and its meaning, which are those of the like strategy for unlike parts."""
    wanted = STRATEGIES[strategy_id]
    return next(
        words
        for id_, words in _WORDS.items()
        if (STRATEGIES[id_].sharing, STRATEGIES[id_].kind) == (wanted.sharing, wanted.kind)
    )


def instruction(strategy_id: str, part: str, count: int, interval: str | None) -> str:
    """What the strategy asks of one component. `interval` is in words, with its unit."""
    strategy = STRATEGIES[strategy_id]
    if strategy.sharing == "vehicle":
        what = _("the %(part)s together with the vehicle's other components")
    elif strategy.sharing == "component" and count > 1:
        what = _("the %(part)s as a set of %(count)d")
    else:
        what = _("the %(part)s")
    joint = strategy.is_joint and (count > 1 or strategy.sharing == "vehicle")
    if interval is None:
        text = (
            _("Replace %(what)s, but only when one fails.")
            if joint
            else _("Run the %(part)s until it fails.")
        )
    elif strategy.policy == "age":
        text = _("Replace %(what)s every %(interval)s, or when one fails.")
    elif joint:
        text = _("Replace %(what)s at fixed marks every %(interval)s, and when one fails.")
    else:
        text = _("Replace %(what)s at fixed marks every %(interval)s.")
    values = {"part": part, "count": count, "interval": interval}
    return str(text % (values | {"what": what % values}))
