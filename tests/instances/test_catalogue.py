import csv
import shutil
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from math import inf

import pytest

from bnp.instances import InputError
from bnp.instances.catalogue import SETS, checksum, entries, fetch, is_present, paper_table

CONTENT = b"an instance\n" * 100


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.send_response(404 if self.path == "/missing" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/good": CONTENT, "/other": CONTENT.upper()}.get(self.path, CONTENT[:100]))

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests = []
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.delenv("BNP_DATA", raising=False)
    monkeypatch.setenv("BNP_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path


def served(port, path):
    return replace(entries("gdb")[0], url=f"http://127.0.0.1:{port}{path}", sha256=checksum(CONTENT))


def test_the_sets_have_their_published_sizes():
    sizes = {name: len(entries(name)) for name in SETS}
    assert list(sizes.values())[:18] == [56, 56, 56, 60, 23, 6, 34, 100, 24, 10, 27, 23, 11, 3, 5, 23, 22, 45]
    assert list(sizes.values())[18:] == [7, 7, 40, 13, 33, 8, 46, 65, 23, 20, 8]
    assert len({entry.name for entry in entries()}) == sum(sizes.values())
    assert all(entry.lower is None or entry.lower <= entry.upper for entry in entries())
    assert all(bool(entry.source) == (entry.lower is not None or entry.upper < inf) for entry in entries())


def test_checksums_and_bounds_are_those_of_the_data_folder(data_dir, monkeypatch):
    monkeypatch.setenv("BNP_DATA", str(data_dir))
    assert all(map(is_present, entries()))
    if not (data_dir / "reference").is_dir():
        pytest.skip("the data folder has no reference tables")
    published = {}
    for name in ("solomon", "homberger200", "carp", "cvrp", "spprclib", "more"):
        for row in csv.DictReader((data_dir / "reference" / f"{name}.csv").read_text().splitlines()):
            if not row.get("file", "").startswith("maps/"):
                published[row["instance"]] = (float(row["lower"]) if row["lower"] else None, float(row["upper"] or inf))
    assert {entry.name: (entry.lower, entry.upper) for entry in entries() if entry.source} == published


@pytest.mark.parametrize(("table", "column"), [("irnich-villeneuve-table2", "distance"), ("jepsen-table1", "optimum")])
def test_the_papers_optima_are_the_known_values(table, column):
    known = {entry.name: entry.upper for entry in entries()}
    assert (rows := list(paper_table(table)))
    assert all(known[row["instance"]] == float(row[column]) for row in rows)


def test_a_file_is_downloaded_once(server, cache):
    entry = served(server.server_port, "/good")
    assert fetch(entry) == fetch(entry) == cache / entry.file
    assert fetch(entry).read_bytes() == CONTENT
    assert server.requests == ["/good"]


def test_a_damaged_file_in_the_cache_is_downloaded_again(server, cache):
    entry = served(server.server_port, "/good")
    fetch(entry).write_text("damaged")
    assert fetch(entry).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("path", "message"), [("/other", "wrong checksum"), ("/broken", "could not download"), ("/missing", "404")]
)
def test_a_bad_download_leaves_no_file(server, cache, path, message):
    with pytest.raises(InputError, match=message):
        fetch(served(server.server_port, path))
    assert not [file for file in cache.rglob("*") if file.is_file()]


def test_without_a_network_the_message_points_to_the_data_folder(cache):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="set BNP_DATA"):
            fetch(served(deaf.getsockname()[1], "/good"))


def test_the_users_folder_replaces_downloads(server, cache, monkeypatch):
    entry = served(server.server_port, "/good")
    shutil.copytree(fetch(entry).parents[1], cache / "own" / "carp")
    monkeypatch.setenv("BNP_DATA", str(cache / "own"))
    assert fetch(entry) == cache / "own" / entry.file
    fetch(entry).write_text("edited")
    with pytest.raises(InputError, match="differs from the published file"):
        fetch(entry)
    (cache / "own" / entry.file).unlink()
    with pytest.raises(InputError, match="is missing"):
        fetch(entry)
    assert len(server.requests) == 1


@pytest.mark.parametrize("proxy", ["http://127.0.0.1:{port}", "socks9://127.0.0.1:{port}", "http://127.0.0.1:port"])
def test_a_proxy_that_fails_is_named_and_not_taken_for_a_wrong_checksum(server, cache, monkeypatch, proxy):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.delenv("NO_PROXY", raising=False)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("http_proxy", proxy.format(port=deaf.getsockname()[1]).replace("//", "//me:secret@"))
        with pytest.raises(InputError, match=r"could not download .* through the proxy") as raised:
            fetch(served(server.server_port, "/good"))
    assert "checksum" not in str(raised.value) and "secret" not in str(raised.value)


def test_a_silent_server_times_out(cache, monkeypatch):
    monkeypatch.setattr("bnp.instances.catalogue.files._TIMEOUT_SECONDS", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(InputError, match="Timeout"):
        fetch(served(silent.getsockname()[1], "/good"))
