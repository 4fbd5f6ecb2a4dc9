"""The column headings that fleets use, in English, Polish, German and Russian."""

from fleet.importer.columns.definitions import DATE_AND_ODOMETER
from fleet.models import Kind


def _split(words: dict[str, str]) -> dict[str, tuple[str, ...]]:
    return {name: tuple(text.split(", ")) for name, text in words.items()}


_TYPE = "vehicle type, typ pojazdu, fahrzeugtyp, тип транспорта"
_OWNER = "(vehicle|bus|tram|truck|unit|asset|equipment|machine|fleet)"

# Headings that can mean nothing else, and are read without asking.
SURE = _split(
    {
        "vehicle": "vehicle number, vehicle no, vehicle id, vehicle designation, fleet number, "
        "vehicle identifier, vehicle identification, vehicle marking, vehicle mark, vehicle code, "
        "vehicle symbol, fleet no, bus number, asset, oznaczenie pojazdu, pojazd, "
        "nr pojazdu, numer pojazdu, "
        "nr taborowy, numer taborowy, nr boczny, numer boczny, fahrzeug, wagennummer, "
        "бортовой номер",
        "type": _TYPE,
        "vehicle_type": _TYPE,
        "depot": "garage, zajezdnia, betriebshof, депо",
        "date": "event date, date time, date and time, data, data zdarzenia, datum, дата",
        "time": "time of day, godzina, uhrzeit",
        "odometer": "mileage, odometer reading, przebieg, stan licznika, kilometerstand, "
        "km stand, пробег",
        DATE_AND_ODOMETER: "data przebieg, date mileage, date odometer, date and mileage, "
        "date distance, date and odometer, date odometer reading, date kilometrage, "
        "date kilometres, date kilometers, data i przebieg",
        "event": "event code, event type, event designation, oznaczenie zdarzenia, "
        "event identifier, event symbol, event marking, event mark, "
        "kod zdarzenia, zdarzenie, ereignis, событие",
        "component": "podzespół, komponent, bauteil, узел",
        "position": "pozycja, позиция",
        "cause": "causes, reasons, cause code, przyczyna, przyczyny, ursache, причина",
        "effect": "effects, effect code, consequences, skutek, skutki, auswirkung, последствия",
        "downtime_hours": "downtime, przestój, czas przestoju, ausfallzeit, простой",
        "labour_hours": "labour hours, labor hours, man hours, roboczogodziny, arbeitsstunden",
        "cost": "costs, total cost, koszt, koszty, kosten, стоимость",
        "cost_parts": "parts cost, parts costs, part cost, material cost, materials cost, "
        "koszt części, materialkosten, стоимость запчастей",
        "cost_labour": "labour cost, labour costs, labor cost, labor costs, cost labor, "
        "koszt robocizny, lohnkosten, стоимость работ",
        "cost_outside": "outside cost, outside work cost, contractor cost, koszt usług obcych, "
        "fremdleistungen",
        "delay_minutes": "min delay, service delay",
        "reference": "work order number, work order no, nr zlecenia, auftragsnummer",
        "description": "event description, opis, opis zdarzenia, beschreibung, описание",
        "notes": "note, remarks, comment, comments, uwagi, bemerkung, bemerkungen, примечание",
    }
)

# Words within a heading that make a column likely, best first. These are offered, never assumed.
LIKELY = _split(
    {
        "vehicle": "vehicle, bus, tram, car, unit, asset, equipment, machine, loco, pojazdu, "
        "wagen, truck, van, equip, fleet",
        "type": "type, model, class, series, typ",
        "vehicle_type": "class, model, klasa, type",
        "depot": "depot, garage, yard, base",
        "date": "date, data, datum, дата, timestamp, reported, day, when, completed, performed, "
        "occurred, datetime",
        "odometer": "odometer, odo, mileage, meter, km, miles, przebieg",
        "event": "event, incident, code, type, kind, category, rodzaj, typ",
        "component": "component, system, part, subsystem, assembly, element, część, zespół, "
        "układ, baugruppe, агрегат",
        "cause": "cause, reason, przyczyna",
        "effect": "effect, consequence, impact, skutek",
        "downtime_hours": "downtime, down, outage",
        "labour_hours": "labour, labor",
        "cost": "cost, amount, price, koszt",
        "cost_parts": "parts, part, material, materials, spares, części",
        "cost_labour": "labour, labor, wages, robocizna, robocizny",
        "cost_outside": "outside, contractor, contractors, contract, contracted, sublet, vendor, "
        "external, outsourced, subcontractor, commercial, comml",
        "delay_minutes": "delay, delayed, late, opóźnienie, verspätung, задержка",
        "reference": "reference, wo, workorder, order, ro, ref, ticket, job, zlecenie, auftrag",
        "description": "description, shorttext, text, details, summary, problem, fault, opis, "
        "defect, complaint, performed",
        "in_service": "service, commissioned, delivered, built",
        "retired": "retired, withdrawn, scrapped, disposed",
        "count": "count, quantity, qty, ilość",
        "current_interval": "interval",
    }
)

# Headings that have a likely word, and yet hold something else.
UNLIKELY = {
    "vehicle": r"^number of|\b(company|size|count|class|model)\b|^\w+ type$",
    "vehicle_type": rf"^(?!({_OWNER} )?(class|model|klasa)$|{_OWNER} type$)",
    "event": r"\b(no|num|number|priority|status|zip|postal|run|route|fuel|vehicle|bus)\b"
    rf"|^{_OWNER} type$",
    "odometer": r"\b(lost|trip|per)\b",
}

# Starts of the words that tell, of several likely headings, the event's own value from another.
APT = (
    "work$|job|repair|fail|fault|break|event|incident|occur|perform|done|complet|servic|actual"
    "|total|current|napraw|awari|usterk|zdarz|wykon|reparat|ausfall|ремонт|отказ|событ"
)
INAPT = (
    "enter|entry|creat|logged|record|input|added|submit|modif|updat|chang|edit|print|export|import"
    "|invoic|paid|posted|posting|approv|due|next|last|prev|prior|since|plan|schedul|estim|budget"
    "|cent(re|er)|wpis|wprowadz|utworz|rejestr|modyf|wydruk|faktur|poprzed|następ|erfass|eingabe"
    "|erstell|rechnung|nächst|letzt|ввод|запис|создан|предыдущ|следующ"
)
NUMBER_WORDS = {"no", "nr", "num", "number", "id", "reg", "numer", "nummer", "номер"}
# A heading with one of these words holds that, whatever else it names: "Fault date", "Part cost".
DATE_WORDS = {"date", "datetime", "datum", "дата"}
MONEY_WORDS = {"cost", "costs", "koszt", "kosten"}
# Beside "parts" or "labour", these show that a column holds money, and not a list or hours.
PRICED = {*MONEY_WORDS, "amount", "amt", "charge", "charges", "total", "$", "€", "£", "usd", "eur"}
# Headings that hold money if they stand beside the other parts of a cost.
BILLED = (
    r"(outside|sublet|commercial|external)( (services?|work|repairs?))?|((grand|invoice) )?total"
)
WHOLE_JOB = {"actual", "net", "work", "order", "wo", "job", "repair", "invoice", "razem", "gesamt"}
DURATION_WORDS = {"how", "long", "time", "length", "duration", "of", "in", "total", "service"}
REPAIRED = dict.fromkeys(["repaired", "repair", "naprawa", "reparatur", "ремонт"], True)
REPAIRED |= dict.fromkeys(["replaced", "replace", "replacement", "renewed", "wymiana"], False)
REPAIRED |= dict.fromkeys(["austausch", "замена"], False)

# Starts of the words in a file's own event codes that make a kind likely.
KINDS = _split(
    {
        Kind.METER_CHANGE: "meter change, odometer repl, wymiana licznika",
        Kind.READING: "reading, odometer, odczyt, ablesung, показани",
        Kind.INSPECTION: "inspect, check, przegląd, kontrol, inspektion, осмотр",
        Kind.PLANNED: "planned, preventive, scheduled, overhaul, planow, geplant, планов",
        Kind.FAILURE: "fail, fault, break, defect, mechanical, repair, corrective, unplanned, "
        "awari, uszkodz, uster, napraw, ausfall, störung, отказ, ремонт",
    }
)

# In the headings of a legend.
CODES = r"\b(code|kod|код)\b"
MEANINGS = (
    "desc|meaning|name|label|text|title|defin|opis|nazwa|bedeut|bezeich|beschreib|описан|назв"
)

ROW_NUMBERS = {"lp", "l p", "no", "nr", "item", "item no", "s n", "row", ""}
THOUSANDS = {"thousand", "thousands", "1000", "000", "tys", "tsd", "тыс"}
# In a heading, these are units that we do not convert, and must not overlook.
OTHER_UNITS = {"s", "sec", "secs", "seconds", "m", "metres", "meters", "weeks", "months", "cents"}
UNIT_OF = dict.fromkeys(["unit", "odometer unit", "mileage unit", "jednostka"], "odometer")
UNIT_OF |= dict.fromkeys(["currency", "waluta", "währung", "валюта"], "cost")
IN_WORDS = ("event", "component", "cause", "effect")  # where "Total loss" is no total
BLOCK_LABELS = (
    r"(informacje|information) .*|.* information|(znak |nazwa )?przedsiębiorstw[ao]|type|typ"
    r"|(company|enterprise|operator)( s)?( (logo|mark|sign|symbol|name|designation))?"
    r"|vehicle identification (data|details)"
)
FOOTERS = (
    r"(page|strona|seite|страница|стр\.) \d+( ?(of|z|von|из|/) ?\d+)?$|end of report|```$"
    r"|(printed|generated|exported|prepared|approved|signed) ?(:|(on|at|by)\b|\d)"
    r"|(signature|podpis|unterschrift|подпись)(\W*$|:)|(sporządziła?|zatwierdziła?|wydrukowano)\b"
    r"|(legenda?|key|notes?|uwagi):|(number of|liczba) (vehicles|events|pojazdów|zdarzeń)"
    r"|\(?\d+ (rows?|records?)( affected| selected)?[.)]?$"
)
_TOTAL = r"(grand |sub[ -]?)?(totals?|sum|suma|razem|ogółem|łącznie|summe|gesamt|итого|всего)"
BARE_TOTALS = rf"{_TOTAL}( costs?| koszty?| [\d ./-]+)?( ?:[\d .,]*)?"
TOTALS = rf"{_TOTAL}([ :].{{0,40}})?|.{{1,40}} {_TOTAL}:?"
