"""Follows docs/database.md with the real parts: scenario.py POSTGRES_BIN CONNECT_JARS"""

import contextlib
import json
import os
import random
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import textwrap
import time
from collections.abc import Callable, Iterator
from pathlib import Path

POSTGRES, CONNECT = Path(sys.argv[1]), Path(sys.argv[2])
MANUAL = Path("docs/database.md").read_text()
WORK = Path(tempfile.mkdtemp(prefix="sluice-connect-"))
SUBJECTS = [
    ["My|The|Our", "parcel|package|delivery", "is late|has not arrived|is overdue|never came", "again|this week|so far"],
    ["Please send|I need|Can you email", "an|a copy of the|my", "invoice|VAT invoice", "as a PDF|for my taxes|today"],
    ["I forgot|I lost|I must reset", "my|our|the", "password|login password", "and cannot log in|again|somehow"],
]
DIMENSION = 768


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


KAFKA = f"127.0.0.1:{free_port()}"
ENVIRONMENT = os.environ | {
    "PGHOST": "127.0.0.1", "PGPORT": str(free_port()), "PGUSER": "shop", "PGPASSWORD": "unused", "PGDATABASE": "postgres",
    "SLUICE_BOOTSTRAP_SERVERS": KAFKA, "SLUICE_STATE_DIR": str(WORK / "state"), "SLUICE_PARTITIONS": "2", "JAVA_OPTS": "-Xmx700m",
}


def blocks(language: str) -> list[str]:
    return [textwrap.dedent(block) for block in re.findall(rf"```{language}\n(.*?) *```", MANUAL, re.S)]


def run(*command: str, given: str = "") -> str:
    return subprocess.run(command, input=given, env=ENVIRONMENT, text=True, check=True, capture_output=True).stdout


def sql(statements: str) -> list[list[str]]:
    return [line.split("\t") for line in run(str(POSTGRES / "psql"), "-qAtF\t", "-vON_ERROR_STOP=1", given=statements).splitlines()]


@contextlib.contextmanager
def running(name: str, *command: str, user: str | None = None) -> Iterator[subprocess.Popen[bytes]]:
    with (WORK / f"{name}.log").open("ab") as log:
        process = subprocess.Popen(command, env=ENVIRONMENT, stdout=log, stderr=log, user=user, cwd=WORK if user else None)
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(40)
            except subprocess.TimeoutExpired:
                process.kill()


def eventually(what: str, check: Callable[[], object]) -> None:
    """Until the check neither fails nor finds a fault."""
    deadline = time.monotonic() + 180
    while True:
        try:
            check()
            print("ok:", what, flush=True)
            return
        except (AssertionError, subprocess.CalledProcessError) as fault:
            if time.monotonic() > deadline:
                sys.exit(f"failed: {what}: {fault} {getattr(fault, 'stderr', '')}\nThe logs are in {WORK}")
            time.sleep(2)


def sentence(subject: int) -> str:
    return " ".join(random.choice(part.split("|")) for part in SUBJECTS[subject])


def vector(subject: int) -> str:
    return str([round(random.gauss(k % 3 == subject, 0.5), 4) for k in range(DIMENSION)])


def insert(ids: range) -> None:
    """Every tenth body is too long to stay in its row, and so is each vector."""
    def body(number: int) -> str:
        return " ".join(sentence(number % 3) for _ in range(120 if number % 10 == 0 else 1))
    sql("INSERT INTO tickets VALUES " + ",".join(
        f"({n}, '{body(n)}', timestamptz '2024-01-01' + interval '{n} hours', '{vector(n % 3)}', {n}.25)" for n in ids))


def lookup(stream: str, ids: list[str]) -> dict[str, list]:
    return json.loads(run("./sluice", "lookup", *ids, "--stream", stream, "--json"))


def tables_equal_the_stream() -> None:
    ids = [row[0] for row in sql("SELECT id FROM tickets WHERE body IS NOT NULL ORDER BY id")]
    assert [row[0] for row in sql("SELECT id FROM tickets_members ORDER BY id")] == ids, "other ids"
    joined = sorted(sql(blocks("sql")[0]), key=lambda row: int(row[0]))
    stream = lookup("tickets", ids)
    assert [int(row[2]) for row in joined] == stream["clusterIds"], "other clusters"
    assert [row[3] or None for row in joined] == stream["names"], "other names"
    assert not any("unavailable" in row[4] for row in joined), "the placeholder is a word"
    assert sql("SELECT cluster, points FROM tickets_clusters ORDER BY 1") == sql(
        "SELECT cluster, count(*) FROM tickets_members WHERE cluster >= 0 GROUP BY 1 ORDER BY 1"), "other sizes"
    assert sql("SELECT count(*) FROM tickets JOIN tickets_members USING (id) WHERE created AT TIME ZONE 'UTC' <> time") == [["0"]], "other times"
    subjects = {(row[2], next(word for word in ("invoice", "password", "") if word in row[1])) for row in joined if row[2] != "-1"}
    assert len(subjects) == len(dict(subjects)), "a cluster mixes subjects"


def vectors_are_clustered() -> None:
    rows = sql("SELECT id, embedding IS NULL FROM tickets ORDER BY id")
    clusters = lookup("vectors", [row[0] for row in rows])["clusterIds"]
    assert [cluster is None for cluster in clusters] == [row[1] == "t" for row in rows], "other points"
    assert len({(int(row[0]) % 3, cluster) for row, cluster in zip(rows, clusters) if cluster is not None}) == 3, "other clusters"


def change_rows() -> None:
    insert(range(301, 361))
    sql(f"""UPDATE tickets SET price = price + 1, created = created + interval '1 hour' WHERE id % 10 = 0;
        UPDATE tickets SET body = '{sentence(0)}' WHERE id IN (1, 2);
        UPDATE tickets SET body = NULL WHERE id = 4;
        UPDATE tickets SET id = 1003 WHERE id = 7;
        DELETE FROM tickets WHERE id % 9 = 0""")


def main() -> None:
    random.seed(1)
    settings, source, sink = blocks("properties")
    for name, shown in (("source", source), ("sink", sink)):
        assert Path(f"examples/connect/{name}.properties").read_text().endswith(shown), f"the manual differs from {name}.properties"
    (WORK / "connect.properties").write_text(
        f"{settings}bootstrap.servers={KAFKA}\nlisteners=http://127.0.0.1:{free_port()}\noffset.storage.file.filename={WORK}/offsets\n"
        "plugin.discovery=service_load\nconsumer.metadata.max.age.ms=3000\n")
    # PostgreSQL does not run as root.
    user = "nobody" if os.geteuid() == 0 else None
    WORK.chmod(0o777)
    subprocess.run([POSTGRES / "initdb", "-Ushop", "-Atrust", WORK / "data"], user=user, cwd=WORK, check=True, capture_output=True)
    with contextlib.ExitStack() as parts:
        parts.enter_context(running(
            "postgres", str(POSTGRES / "postgres"), "-D", str(WORK / "data"), "-h127.0.0.1", "-k", "", "-cwal_level=logical", user=user))
        parts.enter_context(running("kafka", "./sluice", "dev", "--no-worker", "--port", KAFKA.split(":")[1]))
        eventually("PostgreSQL is up", lambda: sql("SELECT 1"))
        sql(f"""CREATE EXTENSION vector;
            CREATE TABLE tickets (id bigint PRIMARY KEY, body text, created timestamptz, embedding vector({DIMENSION}), price numeric);
            ALTER TABLE tickets ALTER body SET STORAGE EXTERNAL""")
        insert(range(1, 301))
        parts.enter_context(running(
            "connect", "java", "-Xmx700m", "-cp", f"{CONNECT}/*", "org.apache.kafka.connect.cli.ConnectStandalone",
            str(WORK / "connect.properties"), "examples/connect/source.properties", "examples/connect/sink.properties"))
        pipe = shlex.split(blocks("sh")[0])
        with running("pipe", *pipe) as first, running(
                "vectors", "./sluice", "pipe", "shop.public.tickets", "--stream=vectors", "--into=vectors", "--columns=after.embedding"):
            eventually("the snapshot is in the tables", tables_equal_the_stream)
            eventually("a pgvector column is clustered", vectors_are_clustered)
            run("./sluice", "name", "Robert'); --", "--stream=tickets", f"--cluster={lookup('tickets', ['3'])['clusterIds'][0]}")
            change_rows()
            eventually("inserts, updates, deletes and a name are in the tables", tables_equal_the_stream)
            sql("""ALTER TABLE tickets REPLICA IDENTITY FULL; UPDATE tickets SET price = 1; UPDATE tickets SET embedding = NULL WHERE id = 5;
                ALTER TABLE tickets REPLICA IDENTITY DEFAULT""")
            eventually("with a full replica identity the vectors follow them", vectors_are_clustered)
            insert(range(361, 421))
            first.kill()
        sql("DELETE FROM tickets WHERE id % 7 = 0; UPDATE tickets SET price = 0")
        with running("pipe", *pipe):
            eventually("after a kill the tables equal the stream's result", tables_equal_the_stream)
    shutil.rmtree(WORK)


main()
