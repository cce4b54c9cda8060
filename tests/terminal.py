"""Types at the prompt through a pseudo-terminal. Usage: terminal.py PATH_TO_PRESBURGER"""

import os
import pty
import select
import sys
import tempfile
import unittest

PATIENCE_SECONDS = 60
UP, CTRL_C, CTRL_D = "\x1b[A", "\x03", "\x04"


class Terminal:
    def __init__(self, program: str, home: str) -> None:
        self.pid, self.descriptor = pty.fork()
        if self.pid == 0:
            os.execve(program, [program, "--form", "dnf", "--memory", "4G"], {"HOME": home, "TERM": "xterm"})
        self.unread = b""
        self.expect("> ")

    def expect(self, text: str) -> None:
        while text.encode() not in self.unread:
            if not select.select([self.descriptor], [], [], PATIENCE_SECONDS)[0]:
                raise AssertionError(f"no {text!r} in {self.unread!r}")
            self.unread += os.read(self.descriptor, 4096)
        self.unread = self.unread.split(text.encode(), 1)[1]

    def type(self, keys: str, *replies: str) -> None:
        os.write(self.descriptor, keys.encode())
        for reply in replies:
            self.expect(reply)

    def leave(self) -> int:
        self.type(CTRL_D)
        status = os.waitpid(self.pid, 0)[1]
        os.close(self.descriptor)
        return status


class Prompt(unittest.TestCase):
    program = "presburger"

    def test_errors_interrupts_and_history(self) -> None:
        exponential = " and ".join(f"(p{index} or q{index})" for index in range(40))
        with tempfile.TemporaryDirectory() as home:
            terminal = Terminal(self.program, home)
            terminal.type("x*y < 0\r", "not linear", "^^^", "> ")
            terminal.type(exponential + "\r", "working: ")
            terminal.type(CTRL_C, "cancelled", "> ")
            terminal.type(":check 2 < x < 4\r", "sat", "x = 3", "> ")
            terminal.type("exists x. y = 2x\r", "2 | y", "> ")
            self.assertEqual(terminal.leave(), 0)

            terminal = Terminal(self.program, home)
            terminal.type(UP + "\r", "2 | y", "> ")
            self.assertEqual(terminal.leave(), 0)

    def test_names_assumptions_and_completion(self) -> None:
        with tempfile.TemporaryDirectory() as home:
            terminal = Terminal(self.program, home)
            terminal.type("triangle := 0 <= j < i < n\r", "\n", "> ")
            terminal.type(":ass\tn = 100\r", "assuming 1> ")
            terminal.type(":cou\ti, j. tri\t\r", "4950", "assuming 1> ")
            terminal.type(":abs\tinte\ttriangle\r", "1 <= i <= 99", "assuming 1> ")
            terminal.type(":help\r", ":lexmin", "assuming 1> ")
            self.assertEqual(terminal.leave(), 0)


if __name__ == "__main__":
    Prompt.program = sys.argv.pop(1)
    unittest.main()
