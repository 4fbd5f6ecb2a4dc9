import random

from fleet.importer.parsers import cells


def test_the_short_cut_for_plain_cells_reads_them_as_padded_ones_are_read():
    rng = random.Random(7)
    for _ in range(5000):
        cell = "".join(rng.choices("0011223456789...,-e:A_", k=rng.choice([1, 2, 3, 4, 5, 7, 22])))
        for read in (cells.text, cells.spelling, cells.decimal_readings):
            assert read(cell) == read(f" {cell} "), cell
