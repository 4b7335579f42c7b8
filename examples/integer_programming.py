"""Filling orders from boxes of four sizes at the least cost: one test set serves every order."""

from escalier.apps import IntegerProgram, integer_program

SIZES, PRICES = [6, 9, 20, 43], [2.5, 3.25, 7, 14.5]

program = IntegerProgram(PRICES, [SIZES])
print(program)
for order in 37, 44, 100, 10**9:
    result = program.solve([order])
    if result.success:
        print(f"{order}: boxes {result.x} for {float(result.fun)}")
    else:
        print(f"{order}: {result.message}")
    assert not result.success or result.x @ SIZES == order

knapsack = integer_program([-price for price in PRICES], A_ub=[SIZES, [1, 1, 1, 1]], b_ub=[100, 5])
print(f"the dearest five boxes or fewer that hold at most 100: {knapsack.x}")
assert knapsack.success
