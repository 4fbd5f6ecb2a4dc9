"""The choices for an unknown name in a file: match it to a record, add it, or leave it out."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from fleet.importer.checks.lookup import placed
from fleet.importer.options import EVERY, Options
from fleet.importer.report import NameUse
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
        is_rest = use["name"] == EVERY and not use.get("rows")
        choices: list[Any] = [("", _("Not decided") if is_rest else _("As all the rest"))]
        if self.column == "event":
            failures = [("repaired", _("Failure, repaired")), ("replaced", _("Failure, replaced"))]
            labels = [Kind.choices[0], *failures, *Kind.choices[1:]]
            kinds = [(f"{NEW}{kind}", _("New code: %s") % label) for kind, label in labels]
            choices += [(_("Add it"), kinds), (NONE, _("Leave it to be coded under Review"))]
        elif not is_rest:
            choices.append((NEW, _("Add it")))
        if self.column in ("component", "cause", "effect"):
            choices.append((NONE, _("None: keep it as a note")))
        return [*choices, (_("It is our"), list(existing.items()))] if existing else choices

    def rest(self, options: Options) -> dict[str, Any]:
        """All the names with no choice of their own, as if they were one name in the report."""
        target = options.values.get(self.column, {}).get(EVERY)
        kind = options.new_codes.get(EVERY, "") if self.column == "event" else ""
        state = "new" if kind else {None: "unknown", "": "emptied"}.get(target, "mapped")
        use = NameUse(self.column, EVERY, 0, state, target or "", "", kind)
        return vars(use)

    def initial(self, use: dict[str, Any], options: Options) -> tuple[str, bool]:
        """The choice to show, and whether it is a suggestion that has not been applied yet."""
        given = {key_of(k): v for k, v in options.values.get(self.column, {}).items()}
        key = key_of(use["name"])
        is_new_code = self.column == "event" and use["state"] == "new"
        if use.get("by_pattern") or (is_new_code and key not in map(key_of, options.new_codes)):
            return "", False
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
