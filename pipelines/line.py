"""The stages, in the order in which they run."""

from pipelines import assess, cdata, convert, match, rate, reduce

STAGES = {
    stage.name: stage
    for stage in (convert.STAGE, cdata.STAGE, match.STAGE, reduce.STAGE, assess.STAGE, rate.STAGE)
}
