import fcntl
import threading

from django.db import ConnectionHandler

from resurs import environment
from tests.services import wait_for


def test_a_writer_that_waits_goes_before_the_next_batch(tmp_path, django_db_blocker):
    connections = ConnectionHandler({"default": environment.database("", tmp_path)})

    def execute(sql):
        return connections["default"].cursor().execute(sql).fetchall()

    def log_an_event():
        execute("INSERT INTO turns VALUES ('operator')")
        connections.close_all()

    def someone_waits():
        with (tmp_path / "resurs.sqlite3-turn").open() as turnstile:
            try:
                fcntl.flock(turnstile, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
        return False

    with django_db_blocker.unblock():
        execute("CREATE TABLE turns (who)")
        execute("BEGIN IMMEDIATE")
        (operator := threading.Thread(target=log_an_event)).start()
        wait_for(someone_waits, "the operator")
        execute("COMMIT")
        execute("INSERT INTO turns VALUES ('import')")
        operator.join()
        assert execute("SELECT who FROM turns") == [("operator",), ("import",)]
        connections.close_all()
