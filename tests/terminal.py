"""Runs a program on a pseudo-terminal, and waits for what it prints."""
import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time

HANG_SECONDS = 60  # Catches a hang; it is no measure of speed.
# A line that was wiped, an escape sequence or a carriage return.
ESCAPE = re.compile(r"(?m)^.*\r\x1b\[K|\x1b(\[[0-9;?]*[A-Za-z@]|[DM78])|\r")
PAUSE = "-- Space: next, c: continue, q: stop --"
PASTE_MODE = "\x1b[?2004h"


class Terminal:
    def __init__(self, command, folder, **variables):
        self.master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
        self.process = subprocess.Popen(
            command, cwd=folder, stdin=slave, stdout=slave, stderr=slave, start_new_session=True,
            env={"PATH": os.environ["PATH"], "HOME": str(folder), "TERM": "xterm", **variables},
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(slave)
        self.unread = b""
        self.raw = b""

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def type(self, keys):
        os.write(self.master, keys.encode())

    def wait_for(self, *texts):
        """Gives one of the texts, once it has been printed."""
        deadline = time.monotonic() + HANG_SECONDS
        while not (found := [text for text in texts if text.encode() in self.unread]):
            ready = select.select([self.master], [], [], max(0, deadline - time.monotonic()))[0]
            assert ready, f"{texts!r} did not come; the last was {self.unread[-500:]!r}"
            chunk = os.read(self.master, 1 << 16)
            self.unread += chunk
            self.raw += chunk
        return found[0]

    def expect(self, text):
        """Gives what was printed before the text, without escape sequences."""
        self.wait_for(text)
        before, _, self.unread = self.unread.partition(text.encode())
        return ESCAPE.sub("", before.decode(errors="replace"))

    def prompt(self):
        """Waits for the next prompt. Gives what came before it, and the prompt."""
        before = self.expect(PASTE_MODE)
        prompt = self.expect(" ")
        return before, f"λ {self.expect(' ')}" if prompt.endswith("λ") else prompt

    def enter(self, keys):
        """Types keys and Return, and Space at each pause. Gives the lines of the reply."""
        self.type(keys + "\r")
        self.expect(PASTE_MODE[:-1] + "l")
        reply = ""
        while self.wait_for(PAUSE, PASTE_MODE) == PAUSE:
            reply += self.expect(PAUSE)
            self.type(" ")
        return (reply + self.prompt()[0]).splitlines()
