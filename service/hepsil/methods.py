"""The one list of methods. Routes, schemas, batches, catalogs and the CLI derive from it."""

from collections.abc import Iterator, Mapping
from functools import cache
from pkgutil import resolve_name

from hepsil.core.catalog import Catalog
from hepsil.core.limits import MAX_BODY_BYTES, MAX_STUDY_BYTES
from hepsil.core.method import Method

GROUPS = {
    "The plant": {
        "study": "hepsil.plant.study:Study",
        "impairment": "hepsil.plant.operation.impairment:Impairment",
        "study-review": "hepsil.plant.operation.review:StudyReview",
    },
    "Protection layers": {
        "sif": "hepsil.protection.sif.verification:Sif",
        "subsystem": "hepsil.hardware.subsystem:Subsystem",
        "alarm-layer": "hepsil.protection.alarm_layer:AlarmLayer",
        "sil-band": "hepsil.protection.sil_band:SilBand",
    },
    "Scenarios": {
        "lopa": "hepsil.protection.lopa.scenario:Lopa",
        "task-analysis": "hepsil.protection.task_analysis:TaskAnalysis",
        "fault-tree": "hepsil.protection.fault_tree.top_event:FaultTree",
    },
    "Human error": {
        "slim": "hepsil.human.slim:Slim",
        "spar-h": "hepsil.human.spar_h:SparH",
        "baseline-hep": "hepsil.human.baseline:BaselineHep",
        "heart": "hepsil.human.heart:Heart",
        "teseo": "hepsil.human.teseo:Teseo",
        "cream": "hepsil.human.cream:Cream",
        "therp-diagnosis": "hepsil.human.therp_diagnosis:TherpDiagnosis",
        "linear-psf": "hepsil.human.linear_psf:LinearPsf",
        "media-hep": "hepsil.human.media.hep:MediaHep",
        "dependence-chain": "hepsil.human.chain:DependenceChain",
        "spar-h-dependence": "hepsil.human.dependence:SparHDependence",
        "task-dependence": "hepsil.human.dependence:TaskDependence",
    },
    "Site records": {
        "site-rate": "hepsil.core.site_rate:SiteRate",
        "site-hep": "hepsil.human.site_hep:SiteHep",
    },
    "Organisation": {
        "media": "hepsil.human.media.plant:Media",
        "media-calibration": "hepsil.human.media.calibration:MediaCalibration",
        "operational-sil": "hepsil.protection.operational_sil:OperationalSil",
        "omega-factor": "hepsil.human.omega_factor:OmegaFactor",
    },
    "Risk decisions": {
        "risk-reduction": "hepsil.protection.decisions.risk_reduction:RiskReduction",
        "risk-matrix": "hepsil.protection.decisions.risk_matrix:RiskMatrix",
        "risk-graph": "hepsil.protection.decisions.risk_graph:RiskGraph",
        "alarm-design": "hepsil.protection.decisions.alarm_design:AlarmDesign",
    },
    "Analysis": {
        "uncertainty": "hepsil.analysis.uncertainty:Uncertainty",
        "study-diff": "hepsil.analysis.study_diff.comparison:StudyDiff",
        "improve": "hepsil.analysis.improve:Improve",
        "challenge": "hepsil.analysis.challenge:Challenge",
    },
}
_PLACES = {name: place for group in GROUPS.values() for name, place in group.items()}
_HOLD_A_STUDY = {*GROUPS["The plant"], *GROUPS["Analysis"]}


@cache
def _load(name: str) -> type[Method]:
    method: type[Method] = resolve_name(_PLACES[name])
    return method


class _Methods(Mapping[str, type[Method]]):
    """Each method is imported when it is first asked for, so that a call pays only for its own."""

    def __getitem__(self, name: str) -> type[Method]:
        return _load(name)

    def __contains__(self, name: object) -> bool:
        return name in _PLACES

    def __iter__(self) -> Iterator[str]:
        return iter(_PLACES)

    def __len__(self) -> int:
        return len(_PLACES)


METHODS = _Methods()


def body_limit(method: str | None) -> int:
    """The most bytes that the service takes for one calculation."""
    return MAX_STUDY_BYTES if method in _HOLD_A_STUDY else MAX_BODY_BYTES


@cache
def catalogs() -> dict[str, Catalog]:
    return {catalog.name: catalog for method in METHODS.values() for catalog in method.catalogs}
