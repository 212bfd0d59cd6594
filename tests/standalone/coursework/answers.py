"""Answers that students might give. A pair is a change to the model answer: (old, new)."""

WRONG = {
    ("ps1", "q1-matrix"): {
        "no Hastings factor": ("offered_flow.T)", "Q * weight)"),
        "rejections lost": (" + np.diag(1 - moves.sum(axis=1))", ""),
        "calls wrmc": "def transition_matrix(w, Q): return wrmc.Chain(w, Q).P",
        "calls wrmc under another name": "from wrmc import Chain as C\n"
        "def transition_matrix(w, Q): return C(w, Q).P",
    },
    ("ps1", "q2-sampler"): {
        "no Hastings factor": ("* Q[there, here]", "* Q[here, there]"),
        "ignores rng": ("rng.random", "np.random.default_rng().random"),
        "ignores start": ("dtype=int), start", "dtype=int), 0"),
        "calls wrmc": "def run_chain(w, Q, start, n, rng):\n"
        "    return wrmc.Chain(w, Q).simulate(n, start=start, rng=rng).states",
    },
    ("ps1", "q3-variance"): {
        "Var f": "def asymptotic_variance(pi, P, f): return pi @ f**2 - (pi @ f) ** 2",
        "a constant": "def asymptotic_variance(pi, P, f): return 0.25",
        "the visible answers": "def asymptotic_variance(pi, P, f):\n"
        "    return 0.25 if P[0, 0] == 0.5 else 2.25",
        "calls wrmc": "def asymptotic_variance(pi, P, f): return wrmc.Chain(pi, P).variance(f)",
    },
    ("ps1", "q4-steps"): {"one standard error": ("folded) * (1.96", "folded) * (1")},
    ("ps1", "q6-links"): {"f not centred": ("(f - np.dot(pi, f))", "f")},
    ("ps1", "q7-umbrella"): {
        "no denominator": (" / np.sum(tilted / bias) ** 2", ""),
        "centred under the wrong law": ("weights=weight", "weights=tilted"),
    },
    ("ps2", "q1-recycle"): {
        "half each": "def recycled_mean(f, x, y, rho): return np.mean(f[x] + f[y]) / 2",
        "a constant": "def recycled_mean(f, x, y, rho): return 12.5",
    },
    ("ps2", "q2-control"): {
        "ignores psi's scale": ("f[after] - psi[after]", "f[after] - f[after]")
    },
    ("ps2", "q4-noise"): {
        "no Hastings factor": ("pi[y] * Q[y, x]", "pi[y] * Q[x, y]"),
        "Q for P": ("chance * (1 - chance)", "(1 - chance)"),
    },
    ("ps2", "q5-coarse"): {
        "the exact F": ("labels[:, None] == np.unique(labels)", "np.eye(len(f))"),
        "calls wrmc": "def coarse_control(pi, P, f, labels): return wrmc.Chain(pi, P).poisson(f)",
    },
    ("ps2", "q6-design"): {
        "the probe alone": "my_labels = spins[:, 0]",
        "the total spin": "my_labels = spins.sum(axis=1).clip(-4, 4)",
        "too many groups": "my_labels = np.arange(64)",
    },
    ("ps3", "q1-rule"): {
        "overflows": (" - np.max(log_r)", ""),
        "calls wrmc": "select = wrmc.boltzmann",
    },
    ("ps3", "q2-windows"): {
        "r is pi": ("pi[A] / windows_at[A]", "pi[A]"),
        "calls wrmc": "def window_matrix(pi, m): return reference_chain(pi, m).P",
    },
    ("ps3", "q3-sampler"): {
        "r is pi": (" / np.convolve(np.ones(len(pi) - m), np.ones(m + 1))", ""),
        "equal weights": ("np.dot(chances, f[", "np.mean(f["),
    },
    ("ps3", "q4-boost"): {
        "D without its half": ("2 * np.var", "np.var"),
        "0 / 0": (" if jumps.any() else 0.0", ""),
    },
    ("ps3", "q6-modes"): {"f not weighted": ("(root_pi * f)", "f")},
    ("ps3", "q7-numbers"): {"another m": ("(pi, 3)", "(pi, 2)")},
    ("ps4", "q1-harm"): {
        "f for F": ("jump_f - 2 * jump_F", "jump_f - 2 * jump_f"),
        "assumes that F is flat": ("(jump_f - 2 * jump_F)", "jump_f"),
    },
    ("ps4", "q2-example"): {
        "no waste": "my_Q = np.tile(pi, (4, 1))",
        "a constant f": "my_f = np.ones(4)",
        "an ordinary chain": "my_Q = (1 - np.eye(4)) / 3",
    },
    ("ps4", "q4-fractions"): {
        "never recycles": "def best_fractions(pi, Q, f): return np.zeros(Q.shape)",
        "not clipped": (", 0, 1)", ", -np.inf, np.inf)"),
    },
    ("ps4", "q5-repair"): {
        "wrong sign": ("-spread[0, 1]", "spread[0, 1]"),
        "no batches": ("reshape(-1, size)", "reshape(-1, 1)"),
        "batches interleaved": ("reshape(-1, size)", "reshape(size, -1).T"),
    },
}

RIGHT = {
    ("ps1", "q1-matrix"): """
def transition_matrix(weight, Q):
    weight /= weight.sum()
    P = np.nan_to_num(Q * np.minimum(1, weight * Q.T / (weight[:, None] * Q)))  # warns
    np.fill_diagonal(P, 0)
    np.fill_diagonal(P, 1 - P.sum(axis=1))
    return P.tolist()
""",
    ("ps1", "q2-sampler"): """
def run_chain(weight, Q, start, n, rng):
    coins, path = rng.uniform(size=n), [start]
    for coin in coins[::-1]:
        x = path[-1]
        y = rng.choice(len(weight), p=Q[x])
        path.append(x if coin > weight[y] * Q[y, x] / (weight[x] * Q[x, y]) else y)
    return path[1:]
""",
    ("ps1", "q3-variance"): """
def asymptotic_variance(pi, P, f):
    F = np.linalg.lstsq(np.eye(len(f)) - P, f - pi @ f, rcond=1e-12)[0]
    return float(pi @ (F**2 - (P @ F) ** 2))
""",
    (
        "ps1",
        "q4-steps",
    ): "steps_needed = int(1.959964**2 * wrmc.Chain(weight, Q).variance(folded) * 1e4)",
    ("ps1", "q6-links"): """
def link_costs(pi, P, f):
    tail = [pi[x:] @ (f[x:] - pi @ f) for x in range(1, len(f))]
    return [2 * s**2 / (pi[x + 1] * P[x + 1, x]) for x, s in enumerate(tail)]
""",
    ("ps1", "q7-umbrella"): """
def umbrella_variance(weight, bias, Q, f):
    old, new = weight / sum(weight), weight * bias / sum(weight * bias)
    return asymptotic_variance(new, transition_matrix(new, Q), old / new * (f - old @ f))
""",
    ("ps2", "q1-recycle"): """
def recycled_mean(f, before, proposed, accept):
    return sum(f[x] + p * (f[y] - f[x]) for x, y, p in zip(before, proposed, accept)) / len(accept)
""",
    ("ps2", "q2-control"): """
def controlled_mean(f, psi, x, y, rho, after):
    return f[after].mean() + ((rho - (after == y)) * (psi[y] - psi[x])).mean()
""",
    ("ps2", "q4-noise"): """
def coin_product(pi, Q, g, h):
    flow = pi[:, None] * Q
    rho = np.fmin(1, flow.T / flow)
    return (flow * rho * (1 - rho) * np.subtract.outer(g, g) * np.subtract.outer(h, h)).sum()
""",
    ("ps2", "q5-coarse"): """
def coarse_control(pi, P, f, labels):
    group = np.unique(labels, return_inverse=True)[1]
    mass = np.bincount(group, pi)
    small = np.zeros((len(mass), len(mass)))
    np.add.at(small, (group[:, None], group), pi[:, None] * P / mass[group, None])
    means = np.bincount(group, pi * f) / mass
    return np.linalg.solve(np.eye(len(mass)) - small + mass, means)[group]
""",
    ("ps2", "q6-design"): """
a, b = np.argsort(coupling[0])[-2:]
my_labels = [int(s[0] > 0) * 3 + int(s[a] > 0) + int(s[b] > 0) for s in spins]
""",
    ("ps3", "q1-rule"): "def select(log_r): return np.exp(log_r - np.logaddexp.reduce(log_r))",
    ("ps3", "q2-windows"): """
def window_matrix(pi, m):
    offers = np.array([[s <= x <= s + m for s in range(len(pi) - m)] for x in range(len(pi))])
    offers = offers / offers.sum(axis=1, keepdims=True)
    r = pi[:, None] * offers
    return offers @ (r / r.sum(axis=0)).T
""",
    ("ps3", "q3-sampler"): """
def run_windows(pi, f, m, start, n, rng):
    firsts = [[s for s in range(len(pi) - m) if s <= x <= s + m] for x in range(len(pi))]
    r = pi / [len(each) for each in firsts]
    path, terms = [start], []
    for noise in rng.gumbel(size=(n, m + 1)):
        A = np.arange(m + 1) + firsts[path[-1]][int(rng.random() * len(firsts[path[-1]]))]
        terms.append(r[A] @ f[A] / r[A].sum())
        path.append(A[np.argmax(np.log(r[A]) + noise)])
    return path, terms
""",
    ("ps3", "q4-boost"): """
def boosted_mean(values, recycled):
    mean, D = values[1:].mean(), np.mean(np.diff(values) ** 2) / 2
    b = (np.mean(values[1:] ** 2) - mean**2) / D if D else 0
    return [(1 - b) * mean + b * recycled.mean(), b]
""",
    ("ps3", "q6-modes"): """
def modes(pi, P, f):
    values, vectors = np.linalg.eigh(np.diag(pi**0.5) @ (np.eye(len(f)) - P) @ np.diag(pi**-0.5))
    f0 = f - pi @ f
    return 1 / values[1:], (vectors.T @ (pi**0.5 * f0))[1:] ** 2 / (pi @ f0**2)
""",
    ("ps3", "q7-numbers"): "b_day = round(reference_chain(pi, 3).best_b(day), 3)",
    ("ps4", "q1-harm"): """
def harm_by_move(pi, Q, f):
    rho = np.fmin(1, pi * Q.T / (pi[:, None] * Q))
    P = Q * rho + np.diag(1 - (Q * rho).sum(axis=1))
    F = np.linalg.solve(np.eye(len(f)) - P + pi, f)
    change = np.subtract.outer(P @ F, P @ F) ** 2 - np.subtract.outer(F, F) ** 2
    return pi[:, None] * Q * rho * (1 - rho) * change
""",
    (
        "ps4",
        "q2-example",
    ): "my_Q, my_f = my_Q.round(4).tolist(), (7 - 100 * my_f).round(1).tolist()",
    ("ps4", "q4-fractions"): """
def best_fractions(pi, Q, f):
    w, df, dF = weights_and_jumps(pi, Q, f)
    return np.where(w * df != 0, np.clip(dF / df, 0, 1), 1)
""",
    ("ps4", "q5-repair"): """
def repaired_mean(f, x, y, rho, after, size):
    terms = np.array([f[after], (rho - (after == y)) * (f[y] - f[x])])
    I, J = np.array([terms[:, k : k + size].mean(axis=1) for k in range(0, len(x), size)]).T
    theta = -np.mean(I * (J - J.mean())) / J.var() if J.var() else 0
    return I.mean() + theta * J.mean(), theta
""",
}
