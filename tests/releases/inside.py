"""The program that runs inside the release under trial. It needs only that release and the standard library.

It reads one request a line, as JSON, and answers each with one line. One process serves many commands, because
starting Python for each would take most of the time.
"""

import io
import json
import os
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path

import markings


def run_command(words):
    """Return the exit code of the installed `markings` command."""
    (script,) = entry_points(group="console_scripts", name="markings")
    sys.argv = ["markings", *words]
    try:
        script.load()()
    except SystemExit as stop:
        return {"exit": stop.code}
    return {"exit": 0}


def run_python(code):
    """Return what an expression or a program gives or raises, with the codes of its warnings."""
    try:
        compiled = compile(code, "call", "eval")
    except SyntaxError:
        compiled = compile(code, "call", "exec")
    with warnings.catch_warnings(record=True, action="always", category=markings.MarkingsWarning) as caught:
        try:
            answer = {"result": eval(compiled, {"markings": markings, "Path": Path})}
        except markings.InputError as error:
            problems = [{name: getattr(each, name, None) for name in ("code", "pointer")} for each in error.problems]
            answer = {"raised": "InputError", "problems": problems, "message": str(error)}
        except Exception as error:
            answer = {"raised": "Failure" if isinstance(error, markings.Failure) else type(error).__name__}
    ours = [each.message for each in caught if isinstance(each.message, markings.MarkingsWarning)]
    return answer | {"warnings": [getattr(warning, "code", None) for warning in ours]}


def answer_to(request):
    """Run one command or call, in the request's folder and environment."""
    os.environ.update(request["environment"])
    os.chdir(request["folder"])
    sys.stdin = io.TextIOWrapper(io.BytesIO())
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        try:
            answer = run_command(request["command"]) if "command" in request else run_python(request["python"])
        except Exception as error:
            answer = {"exit": f"traceback: {type(error).__name__}"}
    os.chdir(Path(__file__).parent)  # Windows cannot delete a folder that a process is in
    streams = {"stdout": out, "stderr": err}
    return answer | {name: stream.buffer.getvalue().decode(errors="replace") for name, stream in streams.items()}


if __name__ == "__main__":
    requests, answers = sys.stdin, sys.stdout
    for line in requests:
        print(json.dumps(answer_to(json.loads(line)), default=str), file=answers, flush=True)
