"""Prints reference.csv: python3 reference.py > reference.csv

SciPy or bisection places the points, near chosen tail probabilities. mpmath gives the
values there, at 120 digits.
"""
import mpmath as mp
from scipy import stats

mp.mp.dps = 120
SERIES = dict(maxterms=10**7, maxprec=10**5, force_series=True)


def normal(x, mean, sd):
    return mp.ncdf(x, mean, sd), mp.npdf(x, mean, sd)


def lognormal(x, meanlog, sdlog):
    cdf, density = normal(mp.log(x), meanlog, sdlog)
    return cdf, density / x


def gamma(x, a, scale):
    z = x / scale
    kernel = mp.exp(a * mp.log(z) - z - mp.loggamma(a))
    return kernel / a * mp.hyp1f1(1, a + 1, z, **SERIES), kernel / x


def weibull(x, k, scale):
    h = (x / scale) ** k
    if h > 1e4:
        return 1, 0
    return -mp.expm1(-h), k * h / x * mp.exp(-h)


def inverse_gaussian(x, mean, shape):
    r = mp.sqrt(shape / x)
    z = r * (x / mean - 1)
    return mp.ncdf(z) + mp.exp(2 * shape / mean) * mp.ncdf(-z - 2 * r), r / x * mp.npdf(z)


def logistic(x, location, scale):
    p = 1 / (1 + mp.exp((location - x) / scale))
    return p, p * (1 - p) / scale


def gumbel_max(x, location, scale):
    h = mp.exp((location - x) / scale)
    return mp.exp(-h), h * mp.exp(-h) / scale


def gumbel_min(x, location, scale):
    survival, density = gumbel_max(-x, -location, scale)
    return 1 - survival, density


def maxwell(x, location, scale):
    z = (x - location) / scale
    return mp.erf(z / mp.sqrt(2)) - 2 * z * mp.npdf(z), 2 * z * z * mp.npdf(z) / scale


def levy(x, location, scale):
    r = mp.sqrt(scale / (x - location))
    return 2 * mp.ncdf(-r), r * mp.npdf(r) / (x - location)


def uniform(x, low, high):
    return (x - low) / (high - low), 1 / (high - low)


def exponential(x, rate, _):
    return weibull(x, 1, 1 / rate)


def beta(x, a, b):
    if x > 0.5:
        survival, density = beta(1 - x, b, a)
        return 1 - survival, density
    kernel = x**a * (1 - x) ** b / mp.beta(a, b)
    return kernel / a * mp.hyp2f1(a + b, 1, a + 1, x, **SERIES), kernel / x / (1 - x)


def positive_normal(x, mean, sd):
    cdf, density = normal(x, mean, sd)
    cut = mp.ncdf(0, mean, sd)
    return (cdf - cut) / (1 - cut), density / (1 - cut)


def gev(x, shape, scale):
    z = (x - 10) / scale
    h = (1 + shape * z) ** (-1 / shape) if shape else mp.exp(-z)
    return mp.exp(-h), h ** (1 + shape) * mp.exp(-h) / scale


def generalized_pareto(x, shape, scale):
    survival = (1 + shape * x / scale) ** (-1 / shape) if shape else mp.exp(-x / scale)
    return 1 - survival, survival ** (1 + shape) / scale


def student_t(x, dof, scale):
    share = dof / (dof + (x / scale) ** 2)
    outside, density = beta(share, dof / 2, mp.mpf(0.5))
    return outside / 2 if x < 0 else 1 - outside / 2, density * share * (1 - share) / abs(x)


def triangular(x, mode, high):
    if x < mode:
        return x * x / (mode * high), 2 * x / (mode * high)
    return 1 - (high - x) ** 2 / (high * (high - mode)), 2 * (high - x) / (high * (high - mode))


def place_beta(a, b):
    return stats.gamma(a, scale=1 / b) if b > 1e10 else stats.beta(a, b)


class Bisection:
    """Places points on x > 0 where SciPy's own inverses give up."""

    def __init__(self, law, *parameters):
        self.cdf = lambda t: law(mp.exp(t), *map(mp.mpf, parameters))[0]

    def support(self):
        return 0, mp.inf

    def ppf(self, p):
        low, high = -650, 130
        for _ in range(36):
            middle = (low + high) / 2
            low, high = (middle, high) if self.cdf(middle) < p else (low, middle)
        return mp.exp(low)

    def isf(self, p):
        return self.ppf(1 - mp.mpf(p))


CASES = [
    (normal, stats.norm, [(10, 2)]),
    (lognormal, None, [(1, 0.3), (3, 0.01), (0, 5)]),
    (gamma, lambda a, s: stats.gamma(a, scale=s),
     [(a, 2) for a in (1e-3, 0.1, 0.5, 1, 2.5, 9.9, 12, 19, 150, 1e4, 1e7, 1e9)]),
    (weibull, None, [(0.1, 3), (2, 3), (500, 3)]),
    (inverse_gaussian, None, [(2, s) for s in (1e-4, 0.02, 1, 40, 1e4, 1e8)]),
    (positive_normal, None, [(1, 1), (-6, 1)]),
    (logistic, stats.logistic, [(10, 2)]),
    (gumbel_max, stats.gumbel_r, [(10, 2)]),
    (gumbel_min, stats.gumbel_l, [(10, 2)]),
    (maxwell, None, [(0, 2)]),
    (levy, None, [(0, 2)]),
    (uniform, lambda a, b: stats.uniform(a, b - a), [(0, 3)]),
    (exponential, lambda r, _: stats.expon(scale=1 / r), [(3, 0)]),
    (beta, place_beta, [(0.5, 0.5), (0.01, 3), (3, 0.01), (2, 5), (1, 1), (300, 40), (1e6, 3e6),
                        (0.5, 1e9), (25, 1e14), (12, 1e27), (1e-3, 1e27)]),
    (gev, lambda shape, s: stats.genextreme(-shape, 10, s),
     [(shape, 2) for shape in (-0.15, -1e-7, 0, 1e-12, 0.15, 2)]),
    (generalized_pareto, lambda shape, s: stats.genpareto(shape, 0, s),
     [(shape, 2) for shape in (-0.15, -1e-7, 0, 1e-12, 0.2, 3)]),
    (student_t, lambda dof, s: stats.t(dof, 0, s), [(dof, 2) for dof in (0.3, 1, 2.5, 4, 19.9, 30, 1e3, 1e6, 1e13)]),
    (triangular, lambda mode, high: stats.triang(mode / high, 0, high), [(0, 4), (1e-9, 4), (1, 4), (4, 4)]),
]

print("family,first,second,x,cdf,survival,log_density")
for law, place, parameters in CASES:
    for pair in parameters:
        guide = place(*pair) if place else Bisection(law, *pair)
        low, high = guide.support()
        points = {float(f(p)) for f in (guide.ppf, guide.isf) for p in (1e-26, 1e-12, 1e-4, 0.05, 0.4)}
        for x in sorted(x for x in points if low < x < high and abs(x) > 1e-300):
            cdf, density = law(mp.mpf(x), *map(mp.mpf, pair))
            if min(cdf, 1 - cdf) > 1e-60:
                print(law.__name__, *pair, x, *(float(v) for v in (cdf, 1 - cdf, mp.log(density))), sep=",")
