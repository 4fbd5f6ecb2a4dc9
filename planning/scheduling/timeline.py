"""Lay out one depot's week of a solved schedule for the schedule page."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpRequest

from planning.scheduling import text


def timeline(request: HttpRequest, result: dict[str, Any]) -> dict[str, Any]:
    depots = list(dict.fromkeys(each["depot"] for each in result["loads"]))
    depot = (
        request.GET.get("depot") if request.GET.get("depot") in depots else next(iter(depots), "")
    )
    loads = [each for each in result["loads"] if each["depot"] == depot]
    visits = [each | {"key": _key(each)} for each in result["visits"] if each["depot"] == depot]
    weeks: dict[str, list[dict[str, Any]]] = {}
    for load in loads:
        day = date.fromisoformat(load["date"])
        weeks.setdefault((day - timedelta(day.weekday())).isoformat(), []).append(
            load
            | {"day": day, "overfull": text.is_overfull(load)}
            | {"visits": [each for each in visits if each["date"] == load["date"]]}
            | {"staying": [each for each in visits if each["date"] < load["date"] <= each["until"]]}
        )
    week = request.GET.get("week") if request.GET.get("week") in weeks else next(iter(weeks), "")
    days = weeks.get(week or "", [])
    return {
        "result": result,
        "quality": text.quality(result),
        "notes": list(text.notes(result)),
        "left_out": [each | {"reason": text.reason(each["reason"])} for each in result["left_out"]],
        "past_limit": [
            e for e in result["visits"] if e["limit_date"] and e["limit_date"] < e["date"]
        ],
        "overfull": len({each["date"] for each in result["loads"] if text.is_overfull(each)}),
        "depots": depots,
        "depot": depot,
        "chart": text.load_chart(str(depot), loads) if loads else None,
        "weeks": [
            (date.fromisoformat(key), sum(len(e["visits"]) for e in own))
            for key, own in weeks.items()
        ],
        "week": week,
        "days": days,
        "unpinned": [visit for day in days for visit in day["visits"] if not visit["pinned"]],
    }


def _key(visit: dict[str, Any]) -> str:
    parts = (f"{component}-{position}" for component, position in visit["parts"])
    return " ".join(map(str, [visit["vehicle_id"], visit["date"], *visit["work_orders"], *parts]))
