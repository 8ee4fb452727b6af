import os
import signal
import socket
import subprocess
import sys
import webbrowser

import httpx
import pytest

from ovenplan.cli.app import run
from ovenplan.web.server import Server
from tests.web.helpers import PATIENCE, wait_for


@pytest.fixture
def opened(monkeypatch):
    """The pages that the command opens; it returns at once, and serves nothing."""
    pages = []
    monkeypatch.setattr(webbrowser, "open", pages.append)
    monkeypatch.setattr(Server, "run", lambda server: server._listener.close())
    return pages


def test_the_browser_is_sent_to_the_address_that_is_printed(opened, capsys):
    assert run(["serve", "--port", "0"]) == 0
    assert wait_for(lambda: opened) == [capsys.readouterr().out.split()[-1]]


def test_the_browser_stays_shut_when_asked(opened):
    assert run(["serve", "--port", "0", "--no-browser"]) == 0
    assert opened == []


def test_a_busy_port_is_named_with_the_way_out(opened, capsys):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert run(["serve", "--port", str(port)]) == 2
    error = capsys.readouterr().err
    assert f"Port {port} is in use" in error and "--port 0" in error
    assert opened == []


def test_the_server_listens_on_loopback_only():
    with Server(0)._listener as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process.")
def test_the_command_serves_the_page_and_ends_quietly_on_ctrl_c():
    command = [
        sys.executable,
        "-c",
        "from ovenplan.cli import main; main()",
        "serve",
        "--port=0",
        "--no-browser",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = process.stdout.readline().split()[-1]
            assert "<title>ovenplan" in httpx.get(url, timeout=PATIENCE, trust_env=False).text
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]
            assert process.returncode == 0
        finally:
            process.kill()
