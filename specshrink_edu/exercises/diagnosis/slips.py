"""The kinds of slip: what to say, and the edits that would mend one.

The first kind with an edit that passes is the one reported. So the more telling kinds come first,
and those that could mend many things by accident come last.
"""

from __future__ import annotations

from . import structure
from .edits import Editor, at, keyword, rewrite, singly, swap
from .structure import arguments, bounds, indices, looped_over, numbers, values

Slips = dict[str, list[Editor]]

_PRODUCTS = "A * B; A @ B; dot(A, B); vdot(A, B); inner(A, B); outer(A, B); matmul(A, B)"
_OPERANDS = f"{_PRODUCTS}; solve(A, B); einsum(C, A, B); einsum(C, A, C, B)"
_TERMS = "A * B; A / B; A + B; A - B"
_RANGES = "range(B); range(A, B); range(A, B, C); arange(B); arange(A, B)"
_MAKING = "array zeros empty ones full eye zeros_like empty_like"
_REDUCING = "sum mean average std var norm max min argmin argmax prod"
_ALONG = f"{_REDUCING} fft rfft ifft roll delete stack concatenate take cumsum"

CARET = "In Python `^` is not a power. A power is written `**`."

# The learner had the mathematics right, so these come before an exercise's own known mistakes.
OF_PYTHON: Slips = {
    CARET: [swap("^ **")],
    "The `return` is inside a loop, so the function stops on the loop's first pass. Check its "
    "indentation.": [structure.early_return],
    "The wrong lines are inside a loop. Check the indentation.": [structure.loop_extent],
    "`//` rounds down to a whole number. Ordinary division is `/`.": [swap("// /")],
    "A result is worked out and then dropped. Store it.": [structure.unstored, swap("== =")],
    "`np.vdot` conjugates its first argument for you, so yours is conjugated twice.": [
        rewrite("vdot(conj(A), B); vdot(conjugate(A), B); vdot(conj(A).T, B)", "np.vdot(A, B)")
    ],
}

OTHERS: Slips = {
    "`/` always gives a float, and a whole number is needed. `//` gives one.": [swap("/ //")],
    "A multiplication sign is missing. Python reads `a(b)` as calling a function.": [
        rewrite("A(B)", "A * B")
    ],
    "A function is named but not called. It needs its round brackets.": [
        rewrite("A.conj; A.conjugate", "A.conj()"),
        *(rewrite(f"A.{f}", f"A.{f}()") for f in ("sum", "mean", "copy", "trace", "diagonal")),
        rewrite("A.transpose", "A.T"),
    ],
    "Round brackets call a function, and this is none. An index goes in square brackets, and an "
    "attribute needs no brackets.": [
        rewrite("A()", "A"),
        rewrite("A(B)", "A[B]"),
        rewrite("A(B, C)", "A[B, C]"),
    ],
    "A shape is one argument, so it needs brackets of its own.": [
        rewrite("zeros(A, B); empty(A, B)", "np.zeros((A, B)); np.zeros((A, B), complex)"),
        rewrite("zeros(A, B, C); empty(A, B, C)", "np.zeros((A, B, C), complex)"),
    ],
    "A loop cannot run through a single number. It needs `range`.": [at(looped_over, "range(A)")],
    "Python writes the imaginary unit as `1j`.": [swap("i 1j", "j 1j")],
    "A variable is used that your function never sets. Check its spelling, or work it out from "
    "the arguments: a value in the notebook belongs to other data.": [structure.outside_names],
    "A Python list is not an array: it has no arithmetic entry by entry, and none of NumPy's "
    "methods. Convert it first.": [at(structure.lists, "np.array(A)")],
    "That function takes single numbers, not arrays. NumPy has one that takes both.": [
        swap("math _np", "cmath _np"),
        rewrite("max(A, B)", "np.maximum(A, B)"),
        rewrite("min(A, B)", "np.minimum(A, B)"),
    ],
    "An array of whole numbers cuts the fraction off whatever is stored in it. Give it "
    "another `dtype`.": [keyword(_MAKING, "dtype=float")],
    "An array of real numbers drops the imaginary part of whatever is stored in it. Give it a "
    "complex `dtype`.": [keyword(_MAKING, "dtype=complex")],
    "`=` replaces the running total on each pass. It should be added to.": [swap("= +=")],
    "A running total or a list starts afresh at the wrong moment. Should that be before this loop, "
    "or inside it?": [structure.restarts],
    "A logarithm is missing.": [rewrite("det(A); prod(A); eigvalsh(A); eigvals(A)", "np.log(_)")],
    "That logarithm has the wrong base. The natural one is needed.": [
        swap("log10 log", "log2 log")
    ],
    "A standard deviation and a variance are mixed up. One is the square of the other.": [
        swap("std var", "var std", "stdev variance", "variance stdev")
    ],
    "A variance has the wrong divisor. NumPy's `ddof` chooses between n and n − 1.": [
        keyword("std var cov", "ddof=1; ddof=0")
    ],
    "A square is missing.": [
        rewrite("abs(A); norm(A); norm(A, B)", "_ ** 2"),
        rewrite("A / B", "B: B ** 2"),
        rewrite("sum(A); mean(A)", "A: A ** 2"),
    ],
    "An outer product is needed. On one-dimensional arrays `.T` does nothing, `@` and `dot` give "
    "one number, and `*` goes entry by entry.": [
        rewrite("A * B; A @ B; dot(A, B); inner(A, B); matmul(A, B)", "np.einsum('i,j', A, B)")
    ],
    "`*` multiplies entry by entry. A matrix product or an inner product is written `@`.": [
        swap("* @", "multiply matmul")
    ],
    "The factors of a matrix product are in the wrong order.": [rewrite("A @ B", "B @ A")],
    "A matrix product or an outer product is taken where another kind of product is needed.": [
        swap("@ *", "dot multiply", "outer dot multiply")
    ],
    "An `axis` is missing, or is the wrong one. Which way through the array should this run?": [
        keyword(_ALONG, "axis=0; axis=1; axis=-1"),
        keyword(_REDUCING, "axis=None; axis=(1, 2); axis=(-2, -1)"),
        keyword("trace diagonal", "axis1=-2, axis2=-1"),
    ],
    "Python's own `sum` adds along the first axis only. NumPy's adds up every entry.": [
        swap("sum _np.sum")
    ],
    "That is not the length that you need. `shape` holds one length for each axis, and `size` is "
    "their product.": [
        rewrite("A.shape[B]; len(A); A.size; A.shape", "len(A); A.shape[1]; A.shape[-1]"),
        rewrite("A.shape[B]; len(A)", "N"),
    ],
    "Brackets are missing or misplaced, so the operations happen in the wrong order. Powers come "
    "first, then `*` and `/` from left to right, then `+` and `-`.": [
        structure.brackets,
        rewrite("A(B ** C)", "A(B) ** C"),
        rewrite("A(B) ** C", "A(B ** C)"),
        rewrite("A / (B * C)", "A / B * C"),
        rewrite("A(B / C)", "A(B) / C"),
    ],
    "A range is off by one. It includes its start, and stops one short of its end.": [
        rewrite(_RANGES, "B: B + 1; B: B - 1; A: A - 1; A: A + 1"),
        rewrite("range(A)", "range(1, A); range(1, A + 1)"),
        rewrite("arange(A)", "np.arange(1, A); np.arange(1, A + 1)"),
        rewrite("range(A, B)", "range(A - 1, B - 1)"),
        rewrite("arange(A, B)", "np.arange(A - 1, B - 1)"),
    ],
    "A slice is off by one. It includes its start, and stops one short of its end.": [
        at(bounds, "A + 1; A - 1")
    ],
    "`*` multiplies and `**` raises to a power, and the two are mixed up.": [swap("* **", "** *")],
    "A sign is wrong.": [
        swap("+ -", "- +", "+= -=", "-= +="),
        rewrite("-A", "A"),
        rewrite("exp(A)", "A: -A"),
    ],
    "A subtraction is the wrong way round.": [rewrite("A - B", "B - A")],
    "A modulus is missing. The numbers here can be complex or negative.": [
        rewrite("A ** B; square(A); sqrt(A); power(A, B)", "A: abs(A)"),
    ],
    "A transpose is one too many.": [rewrite("A.T", "A")],
    "A complex conjugate is missing. Neither a transpose nor a product takes one for you.": [
        rewrite(_OPERANDS, "A: np.conj(A); B: np.conj(B)"),
    ],
    "A comparison or a condition is not the one that you need. Try it on a case at the boundary.": [
        swap("< <= >", "<= < >=", "> >= <", ">= > <=", "== !=", "!= ==", "and or", "or and"),
        rewrite("not A", "A"),
    ],
    "That function is not the one that you need, though it is much like it.": [
        swap("min max", "max min", "minimum maximum", "maximum minimum", "argmin argmax"),
        swap("argmax argmin", "rfft fft", "ifft fft", "eigvalsh eigvals", "sin cos", "cos sin"),
        swap(
            "dot vdot",
            "sum trace",
            "trace sum",
            "diag trace",
            "trace diag",
            "det trace",
            "imag real",
        ),
        swap("floor ceil", "ceil floor", "ones zeros eye", "empty zeros", "inv det", "det inv"),
    ],
    "A sum and a mean are mixed up.": [
        swap("sum mean", "mean sum"),
        rewrite("sum(A)", "np.mean(A)"),
    ],
    "A complex conjugate is on the wrong factor, or is one too many.": [
        rewrite("conj(A); conjugate(A)", "A"),
        rewrite(_OPERANDS, "np.conj(_)"),
        swap("vdot dot"),
    ],
    "An imaginary part is thrown away while it is still needed.": [
        rewrite("A.real; real(A); abs(A)", "A"),
        rewrite("A.real; real(A)", "abs(A)"),
    ],
    "That does not invert a matrix: it works entry by entry.": [
        rewrite("A ** -1; 1 / A", "np.linalg.inv(A)"),
        rewrite("A / B", "np.linalg.solve(B, A)"),
    ],
    "A square root is missing, or is one too many.": [
        rewrite("sqrt(A)", "A"),
        rewrite("A / B", "B: B ** 0.5"),
    ],
    "A transpose is missing, or exchanges the wrong axes. `.T` reverses all of an array's axes.": [
        rewrite("A.T; transpose(A)", "np.swapaxes(A, -1, -2)"),
        rewrite(_PRODUCTS, "A: A.T; B: B.T"),
        at(looped_over, "A.T"),
        at(arguments, "A.T"),
        at(values, "A.T"),
    ],
    "That π is too rough. NumPy has it in full.": [rewrite("3.14; 3.142; 3.1415; 3.1416", "np.pi")],
    "That is not the norm that you need. With no second argument it is the root of the sum of all "
    "the squares.": [rewrite("norm(A, B)", "np.linalg.norm(A)")],
    "A whole array is used in a loop, where only this pass's part of it is meant.": [
        structure.unindexed
    ],
    "A divisor is off by one.": [rewrite("A / B", "B: B - 1; B: B + 1")],
    "A number is wrong.": [at(numbers, "A + 1; A - 1; A * 2; A / 2")],
    "Two things are in the wrong order.": [
        structure.reordered,
        rewrite("A / B", "B / A"),
        rewrite("A if B else C", "C if B else A"),
    ],
    "The letters given to `einsum` do not describe the sum that you need.": [structure.subscripts],
    "An index picks the wrong item, or is missing. Python counts from 0, and −1 is the last.": [
        at(indices, "A - 1; A + 1; -1"),
        rewrite("slogdet(A)", "_[1]"),
        rewrite("A[B]", "A[:, B]; A[B:]; A[:B]"),
        at(indices, "slice(None)"),
    ],
    "A vector and a diagonal matrix are mixed up.": [
        rewrite("A + B", "A: np.diag(A); B: np.diag(B)"),
        rewrite("diag(A)", "A"),
    ],
    "Two names share one array, so changing one changes the other. Make a copy.": [
        at(structure.aliases, "A.copy()")
    ],
    "A multiplication and a division are mixed up.": [swap("* /", "/ *", "*= /=", "/= *=")],
    "A power is missing or wrong.": [
        rewrite("A ** B", "A; B: 2 * B; B: B / 2; B: 1 / B"),
        at(values, "A ** 2; A ** 0.5"),
    ],
    "A matrix inverse is missing, or is one too many.": [
        rewrite("inv(A)", "A"),
        rewrite("A @ B", "A: np.linalg.inv(A); B: np.linalg.inv(B)"),
    ],
    "An index runs off the end of the array. It should wrap round to the start.": [
        at(indices, "A % N")
    ],
    "The shapes do not line up as you intend. NumPy matches axes from the right, and `None` in an "
    "index adds one.": [
        singly(rewrite(_TERMS, "A: A[:, None]; B: B[:, None]")),
        singly(rewrite(_TERMS, "A: A[:, None, None]; B: B[:, None, None]")),
        singly(at(arguments, "A[:, None]")),
        rewrite("A[:, None]; A[None, :]", "A; A[:, None]; A[:, None, None]"),
    ],
    "A factor is missing. Compare your scaling with the formula's.": [
        rewrite("A / B", "B: B * N; B: B * 2; B: B * np.pi; B: B * 2 * np.pi"),
        rewrite("sqrt(A)", "A: A * N"),
    ],
    "One variable is used where another is meant.": [structure.other_names],
    "A minus sign is missing.": [at(arguments, "-A"), at(values, "-A")],
    "A term lacks its square.": [rewrite(_TERMS, "A: A ** 2; B: B ** 2")],
    "A term lacks its logarithm.": [rewrite("A + B; A - B", "A: np.log(A); B: np.log(B)")],
    "A value still needs to be summed or averaged.": [at(values, "np.sum(A); np.mean(A)")],
    "A value is wrongly scaled. Look for a missing factor.": [
        at(values, "A / N; A * N; A / 2; A * 2; A / (2 * np.pi)"),
        rewrite("A + B; A - B", "A: 2 * A; B: 2 * B"),
    ],
    "A count is off by one.": [at(values, "A + 1; A - 1")],
}
