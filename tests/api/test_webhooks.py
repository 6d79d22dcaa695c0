"""Webhooks over TLS, verified by the Standard Webhooks project's own library."""

import base64
import json
import queue
import select
import socket
import ssl
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer, ThreadingHTTPServer

import httpx
import jsonschema_rs
import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from benches.service import serving

OLD, NEW, OTHER = (f"whsec_{base64.b64encode(bytes([byte]) * 32).decode()}" for byte in range(3))


@pytest.fixture
def receiver(tmp_path):
    """Its URL, its certificate, and a queue of the headers and bodies that it has had."""
    posts = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            posts.put((dict(self.headers), self.rfile.read(int(self.headers["content-length"]))))
            self.send_response(204)
            self.end_headers()

    command = (
        "openssl req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=receiver -keyout key "
        "-out certificate -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1,DNS:scada.plant.invalid"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever).start()
        yield f"https://user:word@127.0.0.1:{server.server_port}/", tmp_path / "certificate", posts
        server.shutdown()


def test_a_message_verifies_under_each_secret_and_fits_the_spec(receiver, day):
    url, certificate, posts = receiver
    day["cascade"]["name"] = "Iguaçu"
    with (
        serving(webhook_urls=url, webhook_secrets=f"{OLD},{NEW}", webhook_ca_file=certificate) as service,
        httpx.Client(base_url=service.url, trust_env=False) as client,
    ):
        job = client.post("/v1/dispatch", json=day).json()
        headers, body = posts.get(timeout=60)
        spec = client.get("/openapi.json").json()

    for secret in (OLD, NEW):
        assert Webhook(secret).verify(body, headers)["data"]["id"] == job["id"]
    for secret, sent in ((OTHER, body), (NEW, body.replace(b"succeeded", b"failed"))):
        with pytest.raises(WebhookVerificationError):
            Webhook(secret).verify(sent, headers)
    assert headers["authorization"] == f"Basic {base64.b64encode(b'user:word').decode()}"
    schema = spec["webhooks"]["job_ended"]["post"]["requestBody"]["content"][headers["content-type"]]["schema"]
    jsonschema_rs.validate(schema | {"components": spec["components"]}, json.loads(body))


def test_a_receiver_whose_certificate_is_not_trusted_is_told_nothing(receiver, day):
    url, _, posts = receiver
    with (
        serving(webhook_urls=url, webhook_secrets=NEW) as service,
        httpx.Client(base_url=service.url, trust_env=False) as client,
    ):
        client.post("/v1/dispatch", json=day)
        deadline = time.monotonic() + 60
        while 'webhook_tries_total{outcome="failed"} 0' in client.get("/metrics").text:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert 'webhook_tries_total{outcome="failed"}' in client.get("/metrics").text
    assert posts.empty()


def test_a_message_over_tls_goes_through_https_proxy(receiver, day, monkeypatch):
    url, certificate, posts = receiver
    asked = []

    class Proxy(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            """Whatever name is asked for, the tunnel leads to the receiver."""
            asked.append(self.path)
            with socket.create_connection(("127.0.0.1", httpx.URL(url).port)) as onward:
                self.send_response(200)
                self.end_headers()
                other = {self.connection: onward, onward: self.connection}
                while data := (end := select.select(list(other), [], [])[0][0]).recv(65536):
                    other[end].sendall(data)

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        monkeypatch.delenv("https_proxy", raising=False)
        monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{proxy.server_port}")
        monkeypatch.setenv("no_proxy", "other.invalid")
        hook = "https://scada.plant.invalid/"
        with serving(webhook_urls=hook, webhook_secrets=NEW, webhook_ca_file=certificate) as service:
            job = httpx.post(f"{service.url}/v1/dispatch", json=day, trust_env=False).json()
            headers, body = posts.get(timeout=60)
        proxy.shutdown()
    assert asked == ["scada.plant.invalid:443"]
    assert Webhook(NEW).verify(body, headers)["data"]["id"] == job["id"]
