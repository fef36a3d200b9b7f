"""A proxy that ends TLS on loopback and passes the bytes on, with a certificate made for the occasion."""

import asyncio
import ssl
import subprocess
import threading
from contextlib import closing, contextmanager, suppress


@contextmanager
def tls_proxy(listener, to_port, folder):
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=lab.localhost"]
    subprocess.run(
        ["openssl", *request, "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    finished = threading.Event()

    async def copy(reader, writer):
        with suppress(OSError), closing(writer):
            while chunk := await reader.read(65536):
                writer.write(chunk)

    async def relay(reader, writer):
        server_reader, server_writer = await asyncio.open_connection("127.0.0.1", to_port)
        try:
            with suppress(asyncio.CancelledError):
                await asyncio.gather(copy(reader, server_writer), copy(server_reader, writer))
        finally:
            writer.transport.abort()

    async def serve():
        with closing(await asyncio.start_server(relay, sock=listener, ssl=context)):
            await asyncio.to_thread(finished.wait)

    thread = threading.Thread(target=lambda: asyncio.run(serve()))
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
