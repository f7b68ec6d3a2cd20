"""The paper's annealer, to the letter: every verdict is the one that the full APL gives."""

from lib.kernels.all_pairs import exact_apl
from lib.kernels.swap import apply_swap, undo_swap
from lib.tuning.matrix_shortcut import MatrixShortcut
from lib.tuning.proposals import Proposals
from lib.tuning.run import Run
from lib.tuning.schedule import Schedule, allowance


def anneal_exactly(run: Run, proposals: Proposals, schedule: Schedule) -> None:
    """Try one swap after another until the run stops. The steps are numbered as in the paper.

    The schedule is step 0. The energy of step 1 is the APL's distance from the target. The lines
    about `shortcut` only save time: without them, the same swaps are accepted.
    """
    shortcut = MatrixShortcut(run)
    while run.going():
        run.temperature = schedule.at(run.steps)

        # Steps 2 and 3: draw a legal swap, and make it.
        swap = proposals.draw(1)[0]
        apply_swap(run.network, swap)

        # Step 4: find the new APL.
        allowed = allowance(run.temperature, proposals.rng)
        apl = shortcut.apl_after(swap, allowed) if shortcut.is_on else exact_apl(run.network)

        # Step 5: the Metropolis rule. Keep the swap unless the energy rises more than is allowed.
        accepted = run.rise(apl) <= allowed
        if accepted:
            run.accepted += 1
        else:
            undo_swap(run.network, swap)
            apl = run.apl

        run.steps += 1
        run.report(apl)
        run.watch_for_plateau()
        shortcut.follow(accepted)
