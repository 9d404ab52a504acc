"""The formulations of cp-sat, and which is the default."""

from formulations.common.catalog import Catalog
from formulations.common.formulation import Formulation
from formulations.common.frame import Frame
from formulations.cp.interval import INTERVAL
from formulations.linear.disjunctive import DISJUNCTIVE
from formulations.linear.machine_indexed import machine_indexed
from formulations.linear.positional import POSITIONAL
from formulations.linear.profile import PROFILE
from formulations.linear.release_indexed import RELEASE_INDEXED
from formulations.linear.sequences import SEQUENCES
from formulations.linear.time_indexed import TIME_INDEXED, repays_its_size

# Beyond these sizes, the first LP takes longer than the tighter bound saves.
_MODEST_SIZE = 25_000
_MODEST_PROFILE_SIZE = 300_000


def _favourite(frame: Frame) -> Formulation:
    if frame.sequences:
        return SEQUENCES
    if frame.preemptive:
        return DISJUNCTIVE if frame.reduced else TIME_INDEXED
    if frame.unit and frame.machines > 1:
        return PROFILE if PROFILE.size(frame) <= _MODEST_PROFILE_SIZE else INTERVAL
    if frame.is_sum and repays_its_size(frame, _MODEST_SIZE):
        return TIME_INDEXED
    return INTERVAL


CATALOG = Catalog(
    "cp-sat",
    (
        SEQUENCES,
        INTERVAL,
        PROFILE,
        TIME_INDEXED,
        DISJUNCTIVE,
        POSITIONAL,
        RELEASE_INDEXED,
        machine_indexed(pairs=False),
    ),
    _favourite,
)
