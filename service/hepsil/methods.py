"""The one list of methods. Routes, schemas, batches, catalogs and the CLI derive from it."""

from hepsil.analysis.improve import Improve
from hepsil.analysis.uncertainty import Uncertainty
from hepsil.core.method import Method
from hepsil.hardware.subsystem import Subsystem
from hepsil.human.chain import DependenceChain
from hepsil.human.dependence import SparHDependence, TaskDependence
from hepsil.human.media.calibration import MediaCalibration
from hepsil.human.media.plant import Media
from hepsil.human.nesting import HEP_METHODS
from hepsil.human.omega_factor import OmegaFactor
from hepsil.protection.alarm_layer import AlarmLayer
from hepsil.protection.decisions.alarm_design import AlarmDesign
from hepsil.protection.decisions.risk_graph import RiskGraph
from hepsil.protection.decisions.risk_matrix import RiskMatrix
from hepsil.protection.decisions.risk_reduction import RiskReduction
from hepsil.protection.fault_tree.top_event import FaultTree
from hepsil.protection.lopa.scenario import Lopa
from hepsil.protection.operational_sil import OperationalSil
from hepsil.protection.sif.verification import Sif
from hepsil.protection.sil_band import SilBand
from hepsil.protection.task_analysis import TaskAnalysis

GROUPS: dict[str, tuple[type[Method], ...]] = {
    "Protection layers": (Sif, Subsystem, AlarmLayer, SilBand),
    "Scenarios": (Lopa, TaskAnalysis, FaultTree),
    "Human error": (*HEP_METHODS, DependenceChain, SparHDependence, TaskDependence),
    "Organisation": (Media, MediaCalibration, OperationalSil, OmegaFactor),
    "Risk decisions": (RiskReduction, RiskMatrix, RiskGraph, AlarmDesign),
    "Analysis": (Uncertainty, Improve),
}

METHODS = {method.method_name(): method for group in GROUPS.values() for method in group}
CATALOGS = {catalog.name: catalog for method in METHODS.values() for catalog in method.catalogs}
