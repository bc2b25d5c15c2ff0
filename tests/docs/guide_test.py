"""Runs the commands of a guide page, and checks that they print what the page shows.

Usage: guide_test.py PROGRAM PAGE.md
docs/develop/writing-the-manual.md gives the rules for a page.
"""

import ast
import contextlib
import io
import os
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# A number within a name, such as m1-day1, is text.
TOKEN = re.compile(rf"(\.\.\.|\s+|(?<![\w.]){NUMBER}(?!\w))")
BAD_INPUT = 2

# Another processor rounds otherwise, which changes the stage of a few epochs.
RELATIVE_TOLERANCE = 0.05
LAST_DIGIT_TOLERANCE = 3
LARGEST_EXACT_INTEGER = 20  # in a sentence, such a number is a setting or a count of files


@dataclass
class Command:
    text: str
    shown: list = field(default_factory=list)


def commands_in(block):
    commands = []
    for line in block.splitlines():
        if commands and commands[-1].text.endswith("\\"):
            commands[-1].text += "\n" + line
        elif line.startswith("$ "):
            commands.append(Command(line[2:]))
        elif not commands:
            sys.exit(f"A console block must start with a command, not with: {line}")
        elif line.strip():
            commands[-1].shown.append(line.strip())
    return commands


def is_close(shown, printed, in_table):
    if shown.isdigit() and int(shown) <= LARGEST_EXACT_INTEGER and not in_table:
        return float(shown) == float(printed)
    last_digit = 10.0 ** -len(shown.partition(".")[2])
    allowed = max(RELATIVE_TOLERANCE * float(shown), LAST_DIGIT_TOLERANCE * last_digit)
    return abs(float(shown) - float(printed)) <= allowed


def tokens_match(tokens, printed, in_table):
    if not tokens:
        return not printed
    token, rest = tokens[0], tokens[1:]
    if token == "...":
        return any(tokens_match(rest, printed[i:], in_table) for i in range(len(printed) + 1))
    if token.isspace():
        return tokens_match(rest, printed.lstrip(), in_table)
    if re.fullmatch(NUMBER, token):
        number = re.match(NUMBER, printed)
        return (
            bool(number)
            and is_close(token, number[0], in_table)
            and tokens_match(rest, printed[number.end():], in_table)
        )
    return printed.startswith(token) and tokens_match(rest, printed[len(token):], in_table)


def line_matches(shown, printed):
    return tokens_match(TOKEN.split(shown), printed, in_table="  " in shown)


def output_matches(shown, printed):
    if not shown:
        return not printed
    if shown[0] == "...":
        return any(output_matches(shown[1:], printed[i:]) for i in range(len(printed) + 1))
    return (
        bool(printed)
        and line_matches(shown[0], printed[0])
        and output_matches(shown[1:], printed[1:])
    )


def run(command, folder, environment):
    """Returns the exit status, and what was printed on both streams."""
    serves = command.startswith("dormouse review")
    with subprocess.Popen(
        ["bash", "-e", "-o", "pipefail", "-c", f"exec {command}" if serves else command],
        cwd=folder,
        env=environment,
        encoding="utf-8",
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        output = ""
        for line in process.stdout:
            output += line
            if serves and "http://127.0.0.1:" in line:
                process.send_signal(signal.SIGINT)
    return process.returncode, output


def check(command, folder, environment):
    status, output = run(command.text, folder, environment)
    print(f"$ {command.text}\n{output}", end="", flush=True)
    expected = BAD_INPUT if any(line.startswith("error:") for line in command.shown) else 0
    if status != expected:
        sys.exit(f"FAILED: the exit status is {status}, not {expected}")
    check_output(command.shown, lines_of(output))


def check_output(shown, printed):
    if not output_matches(shown, printed):
        sys.exit("FAILED: the page shows instead:\n" + "\n".join(shown))


def run_cell(cell, console):
    """Runs a cell as a notebook does, and returns what it printed and its last line's value."""
    *statements, last = ast.parse(cell).body
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(compile(ast.Module(statements, []), "cell", "exec"), console)
        exec(compile(ast.Interactive([last]), "cell", "single"), console)
    print(f"{cell}{output.getvalue()}", end="", flush=True)
    return lines_of(output.getvalue())


def lines_of(text):
    return [line.strip() for line in text.splitlines() if line.strip()]


def main(program, page):
    checked, console, printed = 0, {"__name__": "__main__"}, []
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {
            "PATH": os.pathsep.join(
                [str(program.parent), os.path.dirname(sys.executable), os.environ["PATH"]]
            ),
            "DORMOUSE_CACHE": cache,
            "MPLBACKEND": "agg",
            "OMP_NUM_THREADS": "1",  # a network's weights depend on the number of threads
        }
        os.environ.update(environment)
        os.chdir(folder)
        for heading, block in BLOCK.findall(page.read_text(encoding="utf-8")):
            if title := re.search(r'title="([^"]+)"', heading):
                (Path(folder) / title[1]).write_text(block, encoding="utf-8")
            elif heading == "console":
                for command in commands_in(block):
                    check(command, folder, environment)
                    checked += 1
            elif heading == "python":
                printed = run_cell(block, console)
            elif heading == "text" and console.keys() > {"__name__"}:
                check_output(lines_of(block), printed)
                checked += 1
    if checked == 0:
        sys.exit(f"FAILED: {page} has no commands")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute(), Path(sys.argv[2]).absolute())
