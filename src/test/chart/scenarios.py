"""What an operator does with the chart, once for each Helm that is named. .ci/chart runs this."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from plane import control_plane, run, until

CHART = Path("helm/sluice")
RELEASES = ("80495b1", "b1efbc1")
AUTOSCALED = "autoscaling.mode=hpa"


class Release:
    """The release "sluice", in a namespace of its own under the restricted Pod Security level."""

    count = 0

    def __init__(self, program: str, folder: Path) -> None:
        Release.count += 1
        self.program, self.folder, self.namespace = program, folder, f"case{Release.count}"
        run("kubectl", "create", "namespace", self.namespace)
        run("kubectl", "label", "namespace", self.namespace, "pod-security.kubernetes.io/enforce=restricted")
        until("the service account", lambda: self.kubectl("get", "serviceaccounts", "-o", "name"))

    def kubectl(self, *arguments: object) -> str:
        return run("kubectl", "--namespace", self.namespace, *arguments)

    def helm(self, verb: str, *arguments: object) -> str:
        return run(self.program, verb, "sluice", *arguments, "--namespace", self.namespace)

    def set(self, *values: str, chart: Path = CHART, flags: tuple[str, ...] = ()) -> str:
        return self.helm("upgrade", chart, "--install", "--reuse-values", *flags, *(f"--set={value}" for value in values))

    def refuses(self, value: str, advice: str) -> None:
        try:
            self.set(value)
        except RuntimeError as refusal:
            assert advice in str(refusal), refusal
        else:
            raise AssertionError(f"{value} was accepted")

    def spec(self, name: str = "statefulset/sluice") -> Any:
        return json.loads(self.kubectl("get", name, "-o", "json"))["spec"]

    def variables(self, name: str) -> list[str]:
        return [one.get("value") for one in self.spec()["template"]["spec"]["containers"][0]["env"] if one["name"] == name]

    def scale(self, size: int) -> None:
        """As an autoscaler does it."""
        self.kubectl("scale", "statefulset/sluice", f"--replicas={size}")

    def await_ready(self, pods: int) -> None:
        until(f"{pods} ready pods", lambda: self.kubectl("get", "pods", "--no-headers").count("Running") == pods)


def upgrades_from_each_release(release: Release) -> None:
    for commit in RELEASES:
        own = ("extraEnv[0].name=JDK_JAVA_OPTIONS", "extraEnv[0].value=-Xss2m") if commit == RELEASES[0] else ()
        release.set(*own, chart=release.folder / commit / CHART)
        before = release.spec()["template"]["spec"]
        release.set()
        after = release.spec()["template"]["spec"]
        assert after["containers"][0]["image"] != before["containers"][0]["image"]
        assert after["securityContext"] == before["securityContext"]
        assert release.variables("JDK_JAVA_OPTIONS") == ["-Xss2m" if own else "-XX:ActiveProcessorCount=2"]
        release.helm("rollback")
        assert release.spec()["template"]["spec"]["containers"][0]["image"] == before["containers"][0]["image"]
        release.helm("uninstall")


def rolls_five_workers_within_the_default_wait(release: Release) -> None:
    release.set("replicas=5")
    release.await_ready(5)
    release.set("image.tag=20270101", flags=("--wait",))
    images = release.kubectl("get", "pods", "-o", "jsonpath={.items[*].spec.containers[0].image}").split()
    assert images == ["sluice:20270101"] * 5, images


def leaves_the_size_to_the_autoscaler(release: Release) -> None:
    release.set(AUTOSCALED)
    release.scale(5)
    release.set("logFormat=text")
    release.helm("rollback", 1)
    release.set("autoscaling.maxReplicas=3")
    assert release.spec()["replicas"] == 5
    assert release.spec("hpa/sluice")["maxReplicas"] == 3


def keeps_the_size_of_an_older_autoscaled_release(release: Release) -> None:
    release.set(AUTOSCALED, chart=release.folder / RELEASES[-1] / CHART)
    release.scale(5)
    release.set("autoscaling.maxReplicas=3")
    release.set("logFormat=text")
    release.helm("rollback")
    assert release.spec()["replicas"] == 5


def refuses_what_cannot_change(release: Release) -> None:
    assert "outlive an uninstall" in release.set("persistence.size=10240Mi")
    release.set("logFormat=text")
    release.refuses("kafka.partitions=12", "another kafka.topicPrefix")
    release.refuses("persistence.size=20Gi", "--cascade=orphan")
    release.refuses("persistence.enabled=false", "--cascade=orphan")
    release.kubectl("delete", "statefulset/sluice", "--cascade=orphan")
    release.set("persistence.size=20Gi", "kafka.partitions=12", "kafka.topicPrefix=wider.")
    assert release.spec()["volumeClaimTemplates"][0]["spec"]["resources"]["requests"]["storage"] == "20Gi"


def runs_pipes_and_its_test_under_a_quota(release: Release) -> None:
    release.kubectl("create", "quota", "team", "--hard=requests.cpu=20,requests.memory=64Gi,limits.memory=64Gi")
    until("the quota", lambda: "used" in release.kubectl("get", "quota/team", "-o", "json"))
    run("kubectl", "create", "priorityclass", release.namespace)
    values = ("pipes[0].topic=Shop_Orders.v1", "networkPolicy.enabled=true", f"priorityClassName={release.namespace}")
    release.set(*values, "fullnameOverride=groups", flags=(f"--values={CHART}/examples/strimzi.yaml",))
    release.await_ready(3)
    for name in ("groups", "groups-pipes"):
        assert 9093 in [port["port"] for port in release.spec(f"networkpolicy/{name}")["egress"][1]["ports"]]
    assert "Succeeded" in release.helm("test", "--timeout=60s")


def serves_as_a_subchart(release: Release) -> None:
    parent = release.folder / release.namespace
    shutil.copytree(CHART, parent / "charts/sluice")
    needs = [{"name": "sluice", "version": "*", "condition": "sluice.enabled"}]
    (parent / "Chart.yaml").write_text(json.dumps({"apiVersion": "v2", "name": "app", "version": "1.0.0", "dependencies": needs}))
    release.set("sluice.enabled=true", "sluice.replicas=1", chart=parent)
    assert release.spec()["replicas"] == 1


def main(programs: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name, control_plane(Path(name)):
        for commit in RELEASES:
            archive = subprocess.check_output(["git", "archive", f"--prefix={commit}/", commit, str(CHART)])
            subprocess.run(["tar", "-x", "-C", name], input=archive, check=True)
        for program in programs:
            for scenario in (
                upgrades_from_each_release,
                rolls_five_workers_within_the_default_wait,
                leaves_the_size_to_the_autoscaler,
                keeps_the_size_of_an_older_autoscaled_release,
                refuses_what_cannot_change,
                runs_pipes_and_its_test_under_a_quota,
                serves_as_a_subchart,
            ):
                print(run(program, "version", "--short").strip(), scenario.__name__.replace("_", " "), flush=True)
                scenario(Release(program, Path(name)))
    print("The chart works.")


main(sys.argv[1:])
