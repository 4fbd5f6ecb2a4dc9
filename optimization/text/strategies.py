"""The name and meaning of each strategy, in the depot's words."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from optimization.numerics.strategies import STRATEGIES

_WORDS: dict[str, tuple[Any, Any]] = {
    "3.1": (
        _("Replace each part by its own age"),
        _("Each part has its own visit, counted from when it was last replaced."),
    ),
    "3.2": (
        _("Replace whole sets by their age"),
        _("A set, such as all the brake pads, is replaced when it is due or when one fails."),
    ),
    "3.3": (
        _("Replace all parts together by age"),
        _("All parts are replaced in one visit, at the interval or when any of them fails."),
    ),
    "3.4": (
        _("Replace each part at its own fixed service"),
        _("Each part has its own regular visit, and is replaced then even if it is nearly new."),
    ),
    "3.5": (
        _("Replace whole sets at a fixed service or a failure"),
        _("A set, such as all the brake pads, is replaced at regular visits and when one fails."),
    ),
    "3.6": (
        _("Replace all parts at a fixed service or a failure"),
        _("All parts are replaced at a regular visit, and also when any of them fails."),
    ),
    "3.7": (
        _("Replace all parts at one fixed service"),
        _("One regular visit replaces all parts. In between, only a part that fails is replaced."),
    ),
    "3.8": (
        _("Replace whole sets at a fixed service"),
        _(
            "A set, such as all the brake pads, is replaced at regular visits. "
            "In between, only a part that fails is replaced."
        ),
    ),
}


def words_for(strategy_id: str) -> tuple[Any, Any]:
    """A strategy's name and meaning. Those numbered 1.x and 2.x share the words of their 3.x."""
    wanted = STRATEGIES[strategy_id]
    return next(
        words
        for id_, words in _WORDS.items()
        if (STRATEGIES[id_].sharing, STRATEGIES[id_].kind) == (wanted.sharing, wanted.kind)
    )


def name_with_number(strategy_id: str) -> str:
    """A strategy's name, followed in brackets by its number in the papers."""
    name, _meaning = words_for(strategy_id)
    return str(_("%(name)s (strategy %(id)s)")) % {"name": name, "id": strategy_id}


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
    if interval is None and joint:
        text = _("Replace %(what)s, but only when one fails.")
    elif interval is None:
        text = _("Run the %(part)s until it fails.")
    elif strategy.policy == "age":
        text = _("Replace %(what)s every %(interval)s, or when one fails.")
    elif joint:
        text = _("Replace %(what)s at a fixed service every %(interval)s, and when one fails.")
    else:
        text = _("Replace %(what)s at a fixed service every %(interval)s.")
    values = {"part": part, "count": count, "interval": interval}
    return str(text % (values | {"what": what % values}))
