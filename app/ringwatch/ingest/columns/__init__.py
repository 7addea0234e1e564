"""Text as values, a column at a time. Each style is decided once, from all of a column.

    style = times.survey(table.column(name))
    parsed = times.parse(rows.cells[name], style)    # a frame of `value` and `fault`

`amounts` works the same way.
"""
