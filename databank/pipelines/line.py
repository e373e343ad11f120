"""The stages, in the order in which they run."""

from databank.pipelines import assess, cdata, convert, match, mdata, rate, reduce

STAGES = {
    each.STAGE.name: each.STAGE for each in (convert, cdata, match, reduce, assess, rate, mdata)
}
