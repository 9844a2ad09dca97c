"""The methods that estimate a HEP from the task and its conditions, with no site records."""

from hepsil.human.baseline import BaselineHep
from hepsil.human.cream import Cream
from hepsil.human.heart import Heart
from hepsil.human.linear_psf import LinearPsf
from hepsil.human.media.hep import MediaHep
from hepsil.human.slim import Slim
from hepsil.human.spar_h import SparH
from hepsil.human.teseo import Teseo
from hepsil.human.therp_diagnosis import TherpDiagnosis

JUDGED_HEP_METHODS = (
    Slim,
    SparH,
    BaselineHep,
    Heart,
    Teseo,
    Cream,
    TherpDiagnosis,
    LinearPsf,
    MediaHep,
)
