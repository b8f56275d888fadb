"""The list of all proofs. Methods are tried in this order, so the cheap and the sharp come first."""

from .proof import Inference, Method, Pose, Proof
from .proofs.affine import Affine
from .proofs.any_plan import AnyPlan
from .proofs.axes import Axes
from .proofs.basis import Basis
from .proofs.blocks import Blocks
from .proofs.box import WholeBox
from .proofs.branching import Branching
from .proofs.conditions import AmongConditions
from .proofs.cutoff import Cutoff
from .proofs.dual import DualMaximum
from .proofs.duality import Duality
from .proofs.held import HeldIntegers
from .proofs.joint import JointMinimum
from .proofs.monotone import Monotone
from .proofs.multipliers import Multipliers
from .proofs.nesting import Nesting
from .proofs.optimality import Optimality
from .proofs.outer import OuterFunction
from .proofs.penalty import Penalty
from .proofs.planes import Planes
from .proofs.policy import Policy
from .proofs.rivals import Rivals
from .proofs.robust import RobustPlan
from .proofs.rounding import Rounding
from .proofs.sides import ListedSides
from .proofs.states import States
from .proofs.vertices import Vertices
from .proofs.witness import Witness

PROOFS: tuple[type[Proof], ...] = (
    Monotone,
    Blocks,
    OuterFunction,
    WholeBox,
    JointMinimum,
    Duality,
    AnyPlan,
    Planes,
    States,
    HeldIntegers,
    RobustPlan,
    Axes,
    DualMaximum,
    Vertices,
    Rounding,
    ListedSides,
    Affine,
    Multipliers,
    Penalty,
    Policy,
    Optimality,
    Branching,
    Cutoff,
    Basis,
    AmongConditions,
    Rivals,
    Nesting,
    Witness,
)
_METHODS = [proof for proof in PROOFS if issubclass(proof, Method)]


def methods(pose: Pose, brief: bool = False, one_solve: bool = False) -> list[Method]:
    """A new set, for one end. That of a single scenario needs only the first."""
    if one_solve:
        return [Monotone((), pose)]
    made: list[Method] = []
    made += [method(made, pose) for method in _METHODS if method.brief or not brief]
    return made


def inferences() -> list[type[Inference]]:
    return [proof for proof in PROOFS if issubclass(proof, Inference)]
