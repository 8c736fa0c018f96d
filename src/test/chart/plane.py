"""etcd, the API server and the controllers on loopback, and a stand-in for the kubelet that calls every pod ready."""

import contextlib
import json
import os
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

CONTROLLERS = "statefulset,deployment,replicaset,serviceaccount,garbagecollector,resourcequota,pvc-protection"


def run(*command: object, check: bool = True) -> str:
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, check=False)
    if check and done.returncode:
        raise RuntimeError(f"{command}: {done.stderr}")
    return done.stdout


def until(what: str, holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(what)
        time.sleep(0.5)


def act_as_kubelet(stop: threading.Event) -> None:
    while not stop.wait(1):
        for pod in json.loads(run("kubectl", "get", "pods", "-A", "-o", "json", check=False) or "{}").get("items", []):
            if pod["status"]["phase"] == "Pending":
                ready = {"type": "Ready", "status": "True", "lastTransitionTime": pod["metadata"]["creationTimestamp"]}
                once = pod["spec"]["restartPolicy"] == "Never"
                status = {"phase": "Succeeded"} if once else {"phase": "Running", "conditions": [ready]}
                where = ["-n", pod["metadata"]["namespace"], pod["metadata"]["name"], "--subresource=status"]
                run("kubectl", "patch", "pod", *where, "--type=merge", "-p", json.dumps({"status": status}), check=False)


@contextlib.contextmanager
def control_plane(folder: Path) -> Iterator[None]:
    with contextlib.ExitStack() as sockets:
        ports = [sockets.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(3)]
    store, peers = (f"http://127.0.0.1:{port}" for port in ports[:2])
    key, config, token = folder / "accounts.pem", folder / "config", os.urandom(16).hex()
    run("openssl", "genrsa", "-out", key, 2048)
    (folder / "tokens").write_text(f"{token},admin,admin,system:masters\n")
    os.environ.update(KUBECONFIG=str(config), KUBECACHEDIR=str(folder / "cache"), HELM_CACHE_HOME=str(folder / "helm"))
    server = [f"--server=https://127.0.0.1:{ports[2]}", f"--certificate-authority={folder}/apiserver.crt"]
    run("kubectl", "config", "set-cluster", "local", *server)
    run("kubectl", "config", "set-credentials", "local", f"--token={token}")
    run("kubectl", "config", "set-context", "local", "--cluster=local", "--user=local")
    run("kubectl", "config", "use-context", "local")

    with contextlib.ExitStack() as running:

        def start(program: str, **flags: object) -> None:
            log = running.enter_context((folder / f"{program}.log").open("w"))
            arguments = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
            process = running.enter_context(subprocess.Popen([program, *arguments], stdout=log, stderr=log))
            running.callback(process.kill)

        start("etcd", data_dir=folder / "etcd", listen_client_urls=store, advertise_client_urls=store, listen_peer_urls=peers)
        start(
            "kube-apiserver",
            etcd_servers=store,
            bind_address="127.0.0.1",
            advertise_address="127.0.0.1",
            secure_port=ports[2],
            cert_dir=folder,
            token_auth_file=folder / "tokens",
            authorization_mode="RBAC",
            endpoint_reconciler_type="none",
            service_cluster_ip_range="10.96.0.0/24",
            service_account_issuer="local",
            service_account_key_file=key,
            service_account_signing_key_file=key,
        )
        until("the API server", lambda: run("kubectl", "get", "--raw=/readyz", check=False) == "ok")
        start(
            "kube-controller-manager",
            kubeconfig=config,
            secure_port=0,
            leader_elect="false",
            flex_volume_plugin_dir=folder / "plugins",
            controllers=CONTROLLERS,
        )
        stop = threading.Event()
        kubelet = threading.Thread(target=act_as_kubelet, args=(stop,))
        kubelet.start()
        running.callback(kubelet.join)
        running.callback(stop.set)
        yield
