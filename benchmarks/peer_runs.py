"""Runs in the peers' environment. It reads a job on each line, and answers with its time and size.

Only growing is timed. The peers then hold their geometry, and fetching it is left out.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

SEED = 1


def timed(steps: int, step: Callable[[], object], size: Callable[[], int]) -> dict[str, object]:
    seconds, sizes = 0.0, []
    for _ in range(steps):
        start = time.perf_counter()
        step()
        seconds += time.perf_counter() - start
        sizes.append(size())
    return {"seconds": seconds, "sizes": sizes}


def helios(model: str, steps: int, days: float) -> dict[str, object]:
    from pyhelios import Context, PlantArchitecture
    from pyhelios.types import vec3

    with Context() as context, PlantArchitecture(context) as plants:
        context.seedRandomGenerator(SEED)
        plants.disableMessages()
        plants.loadPlantModelFromLibrary(model)

        def step() -> None:
            if not context.getPrimitiveCount():
                plants.buildPlantInstanceFromLibrary(vec3(0, 0, 0), 0)
            plants.advanceTime(days)

        result = timed(steps, step, context.getPrimitiveCount)
    return {**result, "name": f"Helios {version('pyhelios3d')}"}


def cplantbox(model: str, steps: int, days: float) -> dict[str, object]:
    import plantbox

    library = Path(plantbox.__file__).parent / "modelparameter" / "structural" / "rootsystem"
    plant = plantbox.Plant()
    plant.readParameters(str(library / f"{model}.xml"))
    plant.setSeed(SEED)

    def step() -> None:
        if not plant.getSimTime():
            plant.initialize(False)
        plant.simulate(days, False)

    result = timed(steps, step, plant.getNumberOfSegments)
    return {**result, "name": f"CPlantBox {version('cplantbox')}"}


def main() -> None:
    # Both peers print from compiled code, so answers go by a copy of standard output.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    for line in sys.stdin:
        peer, *job = json.loads(line)
        print(json.dumps({"helios": helios, "cplantbox": cplantbox}[peer](*job)), file=answers)


if __name__ == "__main__":
    main()
