import subprocess
import sys

import islpy as isl
import matplotlib.mathtext
import pytest
import sympy
import z3

import presburger as pb

matplotlib.use("Agg")
x, y, n = pb.Ints("x y n")


def z3_proves(claim):
    solver = z3.Solver()
    solver.set(timeout=20_000)
    solver.add(z3.Not(claim))
    return solver.check() == z3.unsat


def test_no_neighbour_is_imported_unasked():
    code = "import sys, presburger; assert not {'z3', 'sympy', 'islpy', 'matplotlib', 'numpy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_z3_gives_generated_expressions_their_value_and_gets_them_back(expressions, build, samples):
    for source in expressions(200, depth=2):
        theirs = build(source).to_z3()
        for point, value in samples(source)[:3]:
            pins = [(z3.Int(name), z3.IntVal(point[name])) for name in "xy"] + [(z3.Bool("p"), z3.BoolVal(point["p"]))]
            assert z3.is_true(z3.simplify(z3.substitute(theirs, *pins) == value)), source
        assert z3_proves(pb.from_z3(theirs).to_z3() == theirs), source


a, b = z3.Ints("a b")
r, s = z3.Bools("r s")


@pytest.mark.parametrize(
    "theirs",
    [
        a / -3 + a % -4 - b / 5,
        z3.Abs(a - b) + z3.If(r, 2, 3) * a,
        z3.Distinct(a, b, 3),
        z3.Xor(r, z3.Implies(s, r != s)),
        z3.And(z3.AtMost(r, s, a > 0, 1), z3.AtLeast(r, s, 1)),
        z3.Or(z3.PbEq([(r, 2), (s, 3)], 5), z3.PbLe([(r, 2), (s, -3)], -1), z3.PbGe([(r, 4), (a < 0, 1)], 5)),
        z3.ToReal(a) / -3 + z3.Q(1, 2) <= z3.If(r, z3.ToReal(b) * 0.25, 2.5),
        z3.ToInt(z3.ToReal(a) * z3.Q(2, 3)) == b,
        z3.And(z3.IsInt(z3.ToReal(a) / 4), -9 <= a, a <= 9),  # without bounds, z3 searches for ever
        z3.Int("a b|c") > z3.Int("let"),
        z3.ForAll([a, r], z3.Implies(a > b, z3.Exists([b], z3.And(z3.Or(r, b > 0), b < a)))),
        z3.substitute(z3.Exists(a, z3.And(b < a, a < 5)), (b, a)),
        z3.parse_smt2_string("(declare-const a Int) (assert (= (rem a (- 3)) (- 1)))")[0],
    ],
    ids=str,
)
def test_z3s_expressions_keep_their_meaning(theirs):
    assert z3_proves(pb.from_z3(theirs).to_z3() == theirs)


@pytest.mark.parametrize(
    "theirs",
    [a * b, a / b, a / 0, z3.Real("t") > 0, z3.Function("f", z3.IntSort(), z3.IntSort())(a), z3.BitVec("w", 8) == 1],
)
def test_what_is_outside_the_logic_is_refused(theirs):
    with pytest.raises(pb.InputError):
        pb.from_z3(theirs)


def test_a_deep_shared_graph_converts_both_ways():
    term, formula, value = a, r, 3
    for level in range(1100):
        term = z3.If(term > level, term - 1, term + 2)
        formula = z3.Or(z3.And(formula, b > level), z3.And(z3.Not(formula), s))
        value = value - 1 if value > level else value + 2
    there_and_back = pb.from_z3(pb.from_z3(z3.And(formula, term == value)).to_z3())
    assert [there_and_back.evaluate({"a": start, "b": 9999, "r": True, "s": False}) for start in (3, 10**6)] == [
        True,
        False,
    ]


def test_sympy_gives_generated_expressions_their_value_and_gets_them_back(expressions, build, samples):
    for source in expressions(120, depth=2):
        theirs = build(source).to_sympy()
        # A symbol that stands alone is taken for an integer.
        again = pb.Bool("p") if theirs == sympy.Symbol("p") else pb.from_sympy(theirs)
        for point, value in samples(source)[:3]:
            assert theirs.subs({symbol: point[symbol.name] for symbol in theirs.free_symbols}) == value, source
            assert again.evaluate(point) == value, source


def test_sympys_fractions_are_exact():
    u, v = sympy.symbols("x y")
    theirs = (sympy.ceiling(u / 2 + v / 3) > sympy.Mod(u, -4)) & (u / 3 <= sympy.Max(v / 2, sympy.Rational(1, 4)))
    assert pb.equivalent(pb.from_sympy(theirs), (-(-(3 * x + 2 * y) // 6) > x % -4) & (4 * x <= pb.Max(6 * y, 3)))
    for outside in (u * v, u / 2, sympy.sin(u), u < 0.5):
        with pytest.raises(pb.InputError):
            pb.from_sympy(outside)
    triangle = pb.count([x, y], (0 <= y) & (y <= x) & (x < n)).to_sympy()
    assert [triangle.subs(sympy.Symbol("n", integer=True), size) for size in (-3, 4)] == [0, 10]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (isl.Set("[n] -> { S[i, j] : exists k : i = 3k and 0 <= i, j < n }"), "3 | i and 0 <= i < n and 0 <= j < n"),
        (isl.BasicSet("[n] -> { [i, j] : i = 0 and j = n }"), "i = 0 and j = n"),
        (isl.UnionSet("{ A[i] : i mod 4 <= 1 or i > 9 }"), "i mod 4 <= 1 or i > 9"),
        (isl.Map("{ [i] -> [j] : j = floor(i/3) }"), "j = i div 3"),
        (isl.Map("{ [i] -> [i + 1] }"), "o0 = i + 1"),
        (isl.Set("{ [i] : false }"), "false"),
        (isl.Set("{ [i] }"), "true"),
    ],
    ids=str,
)
def test_isls_sets_keep_their_meaning(theirs, ours):
    assert pb.equivalent(pb.from_isl(theirs), pb.parse(ours))


def test_isl_gets_sets_and_maps():
    formula = (0 <= x) & (x < n) & (y == x // 4)
    assert formula.to_isl([x, y]).is_equal(isl.Set("[n] -> { [x, floor(x/4)] : 0 <= x < n }"))
    assert formula.to_isl([x], [y]).is_equal(isl.Map("[n] -> { [x] -> [floor(x/4)] : 0 <= x < n }"))
    assert pb.equivalent(pb.from_isl(formula.to_isl(), ["n", "x", "y"]), formula)


def test_a_notebook_gets_mathematics(expressions, build):
    assert (
        (x + 1) // 3 + pb.Int("len2")
    )._repr_latex_() == r"$\displaystyle \mathit{len}_{2} + \left\lfloor\frac{x + 1}{3}\right\rfloor$"
    typesetter = matplotlib.mathtext.MathTextParser("path")
    for source in expressions(40, depth=2):
        latex = build(source)._repr_latex_()
        if "array" not in latex:
            # Spellings of LaTeX that matplotlib's subset lacks.
            for theirs, plain in [
                ("displaystyle", ","),
                ("le ", "leq "),
                ("ge ", "geq "),
                ("land", "wedge"),
                ("lor", "vee"),
                ("lnot", "neg"),
                ("bmod", "%"),
            ]:
                latex = latex.replace("\\" + theirs, "\\" + plain)
            assert typesetter.parse(latex).width > 0


def test_a_plot_has_the_solutions():
    triangle = pb.Exists(n, (x == 2 * n) & (0 <= y) & (y <= x) & (x <= 4))
    drawn = triangle.plot().collections[0].get_offsets().tolist()
    assert drawn == [[a, b] for a in (0, 2, 4) for b in range(a + 1)]
    assert (x % 5 == 0).plot({x: (1, 12)}).collections[0].get_offsets().tolist() == [[5, 0], [10, 0]]
    with pytest.raises(pb.InputError, match="one or two"):
        (x + y < n).plot()
