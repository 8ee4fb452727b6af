import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import webbrowser
from contextlib import contextmanager

import httpx
import pytest

from ovenplan.cli.app import run
from ovenplan.web import running
from ovenplan.web.server import Server
from tests.web.helpers import PATIENCE, wait_for

SERVE_FOR_REAL = Server.run


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    """No test here meets the user's own data folder, or a page that is open on the usual port."""
    monkeypatch.setenv("OVENPLAN_DATA", str(folder := tmp_path / "Pläne & more"))
    monkeypatch.setattr("ovenplan.cli.serve.DEFAULT_PORT", 0)
    monkeypatch.setattr("ovenplan.cli.serve._PAUSES", (0,))
    return folder


@contextmanager
def first_server(data):
    server = Server(0)
    thread = threading.Thread(target=SERVE_FOR_REAL, args=(server,), daemon=True)
    thread.start()
    with running.announced(data, port := server._listener.getsockname()[1]):
        try:
            yield port
        finally:
            server.should_exit = True
            thread.join(PATIENCE)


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


def test_a_second_start_opens_the_running_page_unless_it_asks_for_something_else(opened, capsys, data):
    def address(*words):
        assert run(["serve", "--no-browser", *words]) == 0
        return capsys.readouterr().out.split()[-1]

    with first_server(data) as port:
        url = f"http://127.0.0.1:{port}/"
        assert address() == address("--port", str(port)) == address("--data", str(data)) == url
        shutil.copytree(data, copy := data.with_name("copy"))
        assert url not in [address("--port", "0"), address("--keep-nothing"), address("--data", str(copy))]
        assert (run(["serve"]), opened) == (0, [url])
    assert not list(data.glob("running*"))


@pytest.mark.parametrize("content", ['{"name": "of a killed server"}', "", "\xff["])
def test_a_record_counts_only_if_that_very_server_answers(data, content):
    with first_server(data):
        [record] = data.glob("running*")
        record.write_text(content, encoding="latin-1")
        assert running.find(data) is None


def test_the_record_of_a_killed_server_is_cleared_away(data):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with running.announced(data, deaf.getsockname()[1]):
            assert running.find(data) is None and not list(data.iterdir())


def test_another_program_on_the_usual_port_is_left_alone(opened, capsys, data, monkeypatch):
    monkeypatch.setattr(running, "_SECONDS_TO_ANSWER", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as other, running.announced(data, other.getsockname()[1]):
        monkeypatch.setattr("ovenplan.cli.serve.DEFAULT_PORT", port := other.getsockname()[1])
        assert run(["serve", "--no-browser"]) == 0
    assert f":{port}/" not in capsys.readouterr().out


def test_work_is_kept_where_it_is_asked_for(opened, capsys, data, monkeypatch, tmp_path):
    def said(*words):
        run(["serve", "--no-browser", *words])
        return capsys.readouterr().err

    assert "Nothing is kept" in said("--keep-nothing") and not data.exists()
    assert "not both" in said("--keep-nothing", "--data", str(data))
    assert f"kept in {data}" in said()
    monkeypatch.delenv("OVENPLAN_DATA")
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "usual")
    assert f"kept in {tmp_path / 'usual'}" in said()


def test_the_page_starts_although_its_folder_cannot_be_used(opened, capsys, data):
    data.write_text("mine")
    assert run(["serve", "--no-browser"]) == 0
    assert "Warning: " in capsys.readouterr().err and data.read_text() == "mine"


def test_the_server_listens_on_loopback_only():
    with Server(0)._listener as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process.")
def test_the_command_serves_the_page_and_ends_quietly_on_ctrl_c(data):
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
            assert running.find(data) == url
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]
            assert process.returncode == 0
        finally:
            process.kill()
