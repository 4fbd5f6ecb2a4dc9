"""One what-if study for each model. Saved scenarios hold their slugs and their field names."""

from optimization.what_if.budget import BudgetStudy
from optimization.what_if.economic_life import EconomicLifeStudy
from optimization.what_if.fleet import FleetStudy
from optimization.what_if.inspection import InspectionStudy
from optimization.what_if.replacement import ReplacementStudy
from optimization.what_if.strategies import CycleStudy, StrategiesStudy
from optimization.what_if.structure import StructureStudy
from optimization.what_if.study import Study
from optimization.what_if.workload import WorkloadStudy

STUDIES: dict[str, Study] = {
    study.slug: study
    for study in (
        *(ReplacementStudy(), StrategiesStudy(), CycleStudy(), InspectionStudy()),
        *(WorkloadStudy(), FleetStudy(), BudgetStudy(), StructureStudy()),
        EconomicLifeStudy(),
    )
}
