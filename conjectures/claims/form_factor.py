"""Section I: the form factor that follows from the density of angles."""

import math

import sympy
from scipy.integrate import quad

from ...numeric.theory import loops as theory
from ..claim import Run, claim
from ..evidence.algebra import vanishes
from ..findings import Comparison, Evidence, Finding, Verdict, judged


@claim(
    "form-factor",
    section="I",
    place="third paragraph",
    title="The form factor's second term",
    recorded=Verdict.CONFIRMED,
    statement=r"The Sieber-Richter pairs add $-2\tau^2$ to the form factor.",
)
def form_factor(run: Run, coefficient: int = -2) -> Finding:
    x, k, damping, length, area, c, p = sympy.symbols("x k eta L A c p", positive=True)
    # With x = Delta L = eps^2/2, Eqs. (6.6) and (6.9) give this number of pairs per unit of x.
    density = length / (sympy.pi * area) * (length / 2 + sympy.log(2 * x / c**2))
    transform = sympy.laplace_transform(sympy.expand_log(density, force=True).expand(), x, p, noconds=True)
    tau = length / (area * k)
    term = 4 * tau * sympy.re(sympy.expand_complex(transform.subs(p, damping - sympy.I * k).subs(damping, 0)))

    def pairs(shift: float) -> float:
        """The same number to all orders in the angle, in units of L / (pi A), for L = 100 and c = 3."""
        half_sine = math.sqrt(-math.expm1(-max(shift, 1e-300) / 2))
        return math.exp(-shift / 2) * (50 - float(theory.effective_length(half_sine, 2 * math.log(1.5))))

    wave = 1e5
    near = quad(lambda y: pairs(y / wave) * math.cos(y), 0, 10, limit=200)[0] / wave
    far = sum(quad(pairs, 10.0**n / wave, 10.0 ** (n + 1) / wave, weight="cos", wvar=wave)[0] for n in range(1, 7))
    by_quadrature = 4 * wave * (near + far) / math.pi
    return Finding(
        judged(vanishes(term - coefficient * tau**2) and abs(by_quadrature - coefficient) < 0.01),
        Evidence.SYMBOLIC,
        r"The logarithmic term and $\Delta L$ together give exactly $-2\tau^2$.",
        "The semiclassical limit, with the pairs taken to be the only terms of this order.",
        (
            r"Taken from Sieber and Richter: the pairs give $4\tau \int P(\epsilon|L) \cos(k\Delta L)\,d\epsilon$, "
            r"with $\tau = L/(Ak)$.",
            r"sympy does the integral for small angles. The term in $L^2$ and the constant $c$ drop out, and the "
            r"logarithm gives $-2\tau^2$.",
            "Independently, a quadrature to all orders in the angle, at $k = 10^5$, must agree within 0.01.",
        ),
        comparisons=(
            Comparison(
                r"coefficient of $\tau^2$",
                str(coefficient),
                f"{sympy.simplify(term / tau**2)}; by quadrature {by_quadrature:.3f}",
            ),
        ),
    )
