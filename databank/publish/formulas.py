"""The equations that reports print beside their constants."""

from databank.ge_models import LEGENDRE_SUM, MODELS, WITH_LEGENDRE

_TAU = ", *τ* = 1 − *T*/*T*_{c}"
_WAGNER = "ln(*P*/*P*_{c}) = (*Aτ* + *Bτ*^{1.5} + *Cτ*^{%s} + *Dτ*^{%s})*T*_{c}/*T*" + _TAU
_SCALED = ", *u* = (2*T* − *T*_{max} − *T*_{min})/(*T*_{max} − *T*_{min})"
_PITZER = "*BP*_{c}/(*RT*_{c}) = *f*_{0} + *ωf*_{1}"
_TABLE_4 = "as in Table 4 of Smith et al. (1982)"

# By the identifiers of databank.pure.equations.
PURE = {
    "riedel": "ln *P* = *A* + *B* ln *T* + *C*/*T* + *DT*^{6}",
    "frost-kalkwarf": "ln *P* = *A* + *B* ln *T* + *C*/*T* + *DP*/*T*^{2}",
    "riedel-plank-miller-2": "ln *P* = *A* + *B*/*T* + *CT* + *DT*^{2}",
    "riedel-plank-miller-3": "ln *P* = *A* + *B*/*T* + *CT* + *DT*^{2} + *ET*^{3}",
    "vapres-2": "ln *P* = *A* + *B*/*T* + *CT* + *DT*^{2} + *E* ln *T*",
    "wagner": _WAGNER % (3, 6),
    "wagner-3-6": _WAGNER % (3, 6),
    "wagner-2.5-5": _WAGNER % (2.5, 5),
    "antoine": "ln *P* = *A* − *B*/(*T* + *C*)",
    "extended-antoine": "ln *P* = *A* + *B*/(*T* + *C*) + *DT* + *E* ln *T* + *FT*^{*G*}",
    "dippr-101": "ln *P* = *A* + *B*/*T* + *C* ln *T* + *DT*^{*E*}",
    "ln-polynomial": "ln *P* = Σ *c*_{*k*}*u*^{*k*}" + _SCALED,
    "rackett": "*M*/*ρ* = (*RT*_{c}/*P*_{c})*Z*^{*n*}, *n* = 1 + (1 − *T*/*T*_{c})^{2/7}",
    "francis": "*ρ* = *A* − *BT* − *C*/(*D* − *T*)",
    "francis-critical": "*ρ* = *d*_{c} + [*A*(*T*_{c} − *T*)]^{1/*B*}",
    "dippr-105": "*ρ* = *MA*/*B*^{*n*}, *n* = 1 + (1 − *T*/*C*)^{*D*}",
    "ppds-density": "*ρ* = *d*_{c} + *Aτ*^{0.35} + *Bτ*^{2/3} + *Cτ* + *Dτ*^{4/3}" + _TAU,
    "volume-polynomial": "*M*/*ρ* = Σ *c*_{*k*}*u*^{*k*}" + _SCALED,
    "pitzer-curl": f"{_PITZER}, with Pitzer and Curl's functions, {_TABLE_4}",
    "tsonopoulos": _PITZER + " + *a*(*T*_{c}/*T*)^{6} − *b*(*T*_{c}/*T*)^{8}, "
    "with the functions of Tsonopoulos (1974)",
    "oconnell-prausnitz": _PITZER + " + *f*_{μ} − *η* exp[6.6(0.7 − *T*/*T*_{c})], " + _TABLE_4,
    "nothnagel": f"*B* = *b* − *RTK*, with Nothnagel's dimerisation constant *K*, {_TABLE_4}",
    "kreglewski": f"Kreglewski's square-well equation, {_TABLE_4}",
    "hayden-oconnell": "the equations of Hayden and O'Connell (1975)",
}

GE_MODELS = {name: model.formula for name, model in MODELS.items()}
# Each follows "HE/(x1x2) = " or "VE/(x1x2) = ".
EXCESS_MODELS = {
    "legendre": LEGENDRE_SUM + WITH_LEGENDRE,
    "skewed-legendre": LEGENDRE_SUM + "/(1 − skew·*z*)" + WITH_LEGENDRE,
}
# By the identifiers of databank.mixture.vle.reduce.objectives; others are printed as they are.
OBJECTIVES = {
    "barker": "fitted by Barker's method",
    "relative-p": "fitted to the relative pressures",
    "maximum-likelihood": "fitted by maximum likelihood",
}
VARYING_LINEARLY = " Each constant *c* is *c* + *c*_{t}(*T*_{ref}/*T* − 1)."
VARYING = " Each constant *c* is *c* + *c*_{t}*θ* + *c*_{tt}*θ*^{2}, *θ* = *T*_{ref}/*T* − 1."

PENG_ROBINSON = "*P* = *RT*/(*V* − *b*) − *a*/(*V*^{2} + 2*bV* − *b*^{2})"
_QUADRATIC = "quadratic mixing, with *a*_{12} = (*a*_{1}*a*_{2})^{1/2}(1 − %s)"
_COVOLUME = " and *b*_{12} = (*b*_{1} + *b*_{2})(1 − *l*_{12})/2"
# By the identifiers of databank.mixture.supercritical.mixing_rules.
MIXING_RULES = {
    "pr-k": _QUADRATIC % "*k*_{12}",
    "pr-k-l": _QUADRATIC % "*k*_{12}" + _COVOLUME,
    "pr-kx-l": _QUADRATIC % "*k*_{12} − *k*_{1}*z* − *k*_{2}*z*^{2}"
    + _COVOLUME
    + ", *z* = *x*_{1} − *x*_{2}",
    "pr-wong-sandler": "Wong and Sandler's mixing rule, with NRTL (*α* = 0.3) and "
    "(*b* − *a*/*RT*)_{12} = [(*b* − *a*/*RT*)_{1} + (*b* − *a*/*RT*)_{2}](1 − *k*_{12})/2",
}

MDATA = "*G*^{E} = *x*_{1}*x*_{2} Σ constant · *f*(*T*, *P*) · *L*_{*k*}(*x*_{1} − *x*_{2})"
# By the letters of databank.mixture.mdata.terms: the factor, and the unit of its constants.
MDATA_FACTORS = {
    "g": ("*T*/*T*_{0}", "J/mol"),
    "h": ("1 − *T*/*T*_{0}", "J/mol"),
    "c": ("Δ*T* − *T* ln(*T*/*T*_{0})", "J/(mol K)"),
    "d": ("*TT*_{0} ln(*T*/*T*_{0}) − (*T*^{2} − *T*_{0}^{2})/2", "J/(mol K^{2})"),
    "v": ("Δ*P*", "m^{3}/mol"),
    "w": ("Δ*P* Δ*T*", "m^{3}/(mol K)"),
    "u": ("Δ*P* (Δ*T*)^{2}/2", "m^{3}/(mol K^{2})"),
    "k": ("(Δ*P*)^{2}/2", "m^{3}/(mol Pa)"),
    "m": ("(Δ*P*)^{2} Δ*T*/2", "m^{3}/(mol Pa K)"),
    "n": ("(Δ*P*)^{3}/6", "m^{3}/(mol Pa^{2})"),
}
