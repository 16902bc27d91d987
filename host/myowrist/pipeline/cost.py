"""What a pipeline costs on a device."""

from dataclasses import dataclass

from myowrist.pipeline.image import build_image
from myowrist.pipeline.spec import Pipeline


@dataclass(frozen=True)
class Size:
    """The model's own bytes, the same on every target."""

    constants: int
    memory: int


def model_size(pipeline: Pipeline) -> Size:
    image = build_image(pipeline)
    return Size(image.plan.nbytes + image.table.nbytes, 4 * image.state_size + 2 * image.work_size)
