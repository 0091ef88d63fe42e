"""Made-up figures in the layouts of statistical offices, insurers and central banks.

A file is text, bytes, or a workbook as a dict of sheets. Each layout is a function that returns
the file and the options that a user would give.
"""


def layout(kind):
    return lambda function: kind.append(function) or function


def text(rows, delimiter=",", mark="."):
    def cell(value):
        if isinstance(value, float):
            return f"{value:.6f}".rstrip("0").rstrip(".").replace(".", mark)
        return f'"{value}"' if delimiter in str(value) or "\n" in str(value) else str(value)

    return "".join(delimiter.join(map(cell, row)) + "\r\n" for row in rows)
