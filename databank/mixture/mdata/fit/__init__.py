"""The fit of MDATA: a physical prior, corrected by the data of each binary."""
