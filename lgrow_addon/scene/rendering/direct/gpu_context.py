"""Run code that uses the `gpu` module, with or without a window."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import gpu

from ...blender.safe_write import defer_interrupts
from ..temporary_scene import temporary_scene

GpuRunner = Callable[[Callable[[], Any]], Any]  # calls a function, and returns its result


@contextmanager
def gpu_runner() -> Iterator[GpuRunner]:
    """In the background only a render engine is given a GPU context, so one renders a bare scene.

    An engine that is left registered makes bpy hang as it exits.
    """
    tasks: list[Callable[[], Any]] = []
    outcomes: list[Any] = []

    stays_current = False

    def run(task: Callable[[], Any]) -> Any:
        nonlocal stays_current
        if stays_current:
            return task()
        tasks[:], outcomes[:] = [task], []
        context = bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0])
        with defer_interrupts(), context:
            bpy.ops.render.render()
        if not outcomes:
            raise RuntimeError("It was interrupted.")
        if isinstance(outcome := outcomes.pop(), Exception):
            raise outcome
        # This is worth using, as a render has every scene evaluate its frame again.
        stays_current = bpy.app.background and gpu.platform.backend_type_get() == "OPENGL"
        return outcome

    with temporary_scene("LGrow GPU") as scene:

        class LGrowEngine(bpy.types.RenderEngine):
            bl_idname, bl_label = f"LGROW_{scene.session_uid}", "LGrow"
            bl_use_gpu_context = True

            def render(self, depsgraph: Any) -> None:  # type: ignore[override]
                try:
                    outcomes.append(tasks.pop()())
                except Exception as error:  # Blender would only print it
                    outcomes.append(error)

        lens = bpy.data.cameras.new(scene.name)
        scene.camera = camera = bpy.data.objects.new(scene.name, lens)
        scene.render.resolution_x = scene.render.resolution_y = 4
        bpy.utils.register_class(LGrowEngine)
        try:
            scene.render.engine = LGrowEngine.bl_idname
            yield run
        finally:
            bpy.utils.unregister_class(LGrowEngine)
            bpy.data.batch_remove([camera, lens])
