"""The choices for an unknown name in a file: match it to a record, add it, or leave it out."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from fleet.importer.checks.lookup import placed
from fleet.importer.options import Options
from fleet.models import Kind, key_of

USE, NEW, NONE = "use:", "new:", "none"
MOST_OFFERED, MOST_POSITIONS_OFFERED = 300, 24


class Choices:
    def __init__(self, column: str, model: Any) -> None:
        self.column, self.model = column, model

    @cached_property
    def existing(self) -> dict[str, str]:
        records = self.model.objects.all()[:MOST_OFFERED] if self.column != "vehicle" else ()
        offered = {}
        for each in records:
            offered[f"{USE}{each}"] = getattr(each, "label", str(each))
            count = each.count if self.column == "component" else 1
            for position in range(1, count + 1) if 1 < count <= MOST_POSITIONS_OFFERED else ():
                label = _("%(name)s, position %(number)d") % {"name": each, "number": position}
                offered[f"{USE}{placed(each, position)}"] = label
        return offered

    def of(self, use: dict[str, Any]) -> list[Any]:
        named = (use["guess"], use["target"] if use["state"] == "mapped" else "")
        existing = {f"{USE}{name}": name for name in named if name} | self.existing
        choices: list[Any] = [
            ("", _("Not decided") if self.column == "event" else _("As the others"))
        ]
        if self.column == "event":
            kinds = [(f"{NEW}{kind}", _("New code: %s") % label) for kind, label in Kind.choices]
            choices += [(_("Add it"), kinds), (NONE, _("Leave it to be coded under Review"))]
        else:
            choices.append((NEW, _("Add it")))
        if self.column in ("component", "cause", "effect"):
            choices.append((NONE, _("None: keep it as a note")))
        return [*choices, (_("It is our"), list(existing.items()))] if existing else choices

    def initial(self, use: dict[str, Any], options: Options) -> tuple[str, bool]:
        """The choice to show, and whether it is a suggestion that has not been applied yet."""
        given = {key_of(k): v for k, v in options.values.get(self.column, {}).items()}
        key = key_of(use["name"])
        if use["state"] == "emptied":
            return NONE, False
        if use["state"] == "mapped":
            return f"{USE}{use['target']}", False
        if use["state"] == "new":
            return f"{NEW}{use['kind']}" if use["kind"] or given.get(key) else "", False
        if key in given or not use["guess"]:
            return "", False
        is_kind = self.column == "event" and use["guess"] in Kind.values
        return f"{NEW if is_kind else USE}{use['guess']}", True


def note(options: Options, use: dict[str, Any], choice: str) -> None:
    name, target = use["name"], None
    if use["column"] == "event":
        options.new_codes.pop(name, None)
    if choice.startswith(NEW):
        target = name
        options.new_codes.update({name: choice.removeprefix(NEW)} if choice != NEW else {})
    elif choice:
        target = "" if choice == NONE else choice.removeprefix(USE)
    options.values.setdefault(use["column"], {})[name] = target
