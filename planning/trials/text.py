"""The sentences that describe a trial. Its page, the component's page and REST all use them."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning.models import Trial
from planning.trials.progress import REGROUP
from resurs import formats


def _values(trial: Trial) -> dict[str, str]:
    unit, count = trial.component.type.get_unit_display(), len(trial.vehicle_ids)
    return {
        "part": trial.component.name,
        "interval": formats.with_unit(formats.number(trial.interval), unit),
        "best": formats.with_unit(formats.number(trial.extend_to), unit),
        "usual": formats.with_unit(formats.number(trial.usual_interval, 6), unit),
        "vehicles": ngettext("%s vehicle", "%s vehicles", count) % formats.number(count),
    }


def headline(trial: Trial) -> str:
    if trial.ended:
        text = _("The trial of %(interval)s ended on %(day)s. %(ending)s.")
        return text % (_values(trial) | {"day": trial.ended, "ending": trial.get_ending_display()})
    texts: dict[str | None, str] = {
        None: _("A trial of %(interval)s is running on %(vehicles)s."),
        Trial.Ending.EXTEND: _("The trial has worked: extend %(interval)s to all vehicles."),
        Trial.Ending.STEP: _(
            "The trial has worked: extend %(interval)s to all vehicles, and try a further step."
        ),
        Trial.Ending.GO_BACK: _("The trial of %(interval)s does not pay: go back to %(usual)s."),
        REGROUP: _("The trial of %(interval)s can be judged: look at the vehicle's strategy."),
    }
    if trial.extend_to < float(trial.interval):
        text = _("%(interval)s is too long, but %(best)s pays: extend that to all vehicles.")
        return text % _values(trial)
    return texts[trial.verdict] % _values(trial)


def explanation(trial: Trial) -> str:
    if not (progress := trial.progress):
        return "" if trial.ended else _("The due list follows it from now on.")
    values = _values(trial) | {k: formats.shown(v) for k, v in progress.items()}
    text = _(
        "Of the parts that were kept past %(usual)s, %(reached)s lasted to %(interval)s "
        "and %(running)s had not got there yet. Failures on the way: %(failed)s."
    )
    if trial.verdict == REGROUP and not trial.ended:
        return f"{text % values} {shared_visits()}"
    if trial.ended or trial.verdict:
        return text % values
    if progress["judged_on"]:
        when = _("It can be judged when %(needed)s have lasted or failed, about %(judged_on)s.")
    else:
        when = _("It can be judged when %(needed)s have lasted or failed, and the part has advice.")
    return f"{text} {when}" % values


def shared_visits() -> str:
    return _(
        "The part shares its visits with others, so its interval cannot be lengthened alone. "
        "Adopt a strategy on the vehicle type's page, which ends the trial."
    )


def summary(trial: Trial) -> str:
    return f"{headline(trial)} {explanation(trial)}".strip()
