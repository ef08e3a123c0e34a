"""A write changes the contents of a file, and nothing else about it."""

import os
import resource
import signal
import socket
import subprocess

import pytest

ROOTS = "system f { vars x; x = 2 }\nlet S = solve(f)\n"
TABLE = "dim,multiplicity,real,singular,re(x),im(x)\n0,1,true,false,2.0,0.0\n"

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


def writing(path):
    return f'{ROOTS}print("before")\nwrite(S, "{path}", format = csv)\nprint("after")\n'


@pytest.mark.parametrize("path", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev/stderr", "link", "log"])
@pytest.mark.parametrize("mode", ["a", "w"])
def test_output_that_goes_to_a_log_keeps_the_log_and_its_order(hsys, tmp_path, path, mode):
    (tmp_path / "link").symlink_to("/dev/stdout")
    with (tmp_path / "log").open(mode) as log:
        print("earlier", file=log, flush=True)
        subprocess.run([hsys, "run", "-"], input=writing(path), text=True, cwd=tmp_path, stdout=log, stderr=log)
        print("later", file=log)
    assert (tmp_path / "log").read_text() == f"earlier\nbefore\n{TABLE}after\nlater\n"


def test_output_may_be_a_socket_as_under_a_service_manager(hsys):
    ours, theirs = socket.socketpair()
    with ours, ours.makefile() as received:
        with theirs:
            subprocess.run([hsys, "run", "-"], input=writing("/dev/stdout"), text=True, stdout=theirs, check=True)
        assert received.read() == f"before\n{TABLE}after\n"


def test_another_open_descriptor_is_appended_to(shell, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        shell("run", "-", input=writing(f"/dev/fd/{log.fileno()}"), pass_fds=[log.fileno()])
    assert (tmp_path / "log").read_text() == f"earlier\n{TABLE}"


def test_links_to_a_file_that_is_not_there_yet_stay_links(shell, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "first").symlink_to("data/second")
    (tmp_path / "data" / "second").symlink_to("third")
    shell.values(writing("first"))
    assert (tmp_path / "data" / "third").read_text() == TABLE
    assert (tmp_path / "first").is_symlink() and (tmp_path / "data" / "second").is_symlink()
    (tmp_path / "loop").symlink_to("loop")
    assert "circle" in shell.error(writing("loop"))["message"]


@pytest.mark.parametrize("old", ["short", "long" * 100])
def test_every_name_of_a_file_gets_the_new_contents(shell, tmp_path, old):
    (tmp_path / "a").write_text(old)
    os.link(tmp_path / "a", tmp_path / "b")
    shell.values(writing("a"))
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a": TABLE, "b": TABLE}
    assert (tmp_path / "a").samefile(tmp_path / "b")


def test_a_full_disk_leaves_a_file_with_two_names_as_it_was(shell, tmp_path):
    def fill_the_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

    (tmp_path / "a").write_text("old")
    os.link(tmp_path / "a", tmp_path / "b")
    assert "cannot write" in shell("run", "-", input=writing("a"), status=1, preexec_fn=fill_the_disk).stderr
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a": "old", "b": "old"}


def test_an_input_is_spared_under_another_name(shell, tmp_path):
    (tmp_path / "a.phc").write_text("1\n x - 1;")
    os.link(tmp_path / "a.phc", tmp_path / "b.hsys")
    assert "replace the input" in shell("convert", "a.phc", "-o", "b.hsys", status=2).stderr
    (tmp_path / "rows.csv").write_text("1\n")
    os.link(tmp_path / "rows.csv", tmp_path / "roots.csv")
    script = 'system f { vars x; params a; x = a }\nsweep(f, "rows.csv", file = "roots.csv")'
    assert "would overwrite" in shell.error(script)["message"]


@as_root
def test_the_owner_and_the_permissions_stay(shell, tmp_path):
    file = tmp_path / "a.hsys"
    file.write_text("let a=1")
    os.chown(file, 1234, 5678)
    file.chmod(0o640)
    shell("fmt", file)
    after = file.stat()
    assert (file.read_text(), after.st_uid, after.st_gid, after.st_mode & 0o777) == ("let a = 1\n", 1234, 5678, 0o640)


@as_root
@pytest.mark.parametrize(("folder", "file", "status"), [(0o777, 0o666, 0), (0o755, 0o666, 0), (0o777, 0o644, 1)])
def test_another_users_file_is_written_if_its_own_permissions_allow(hsys, tmp_path, folder, file, status):
    (tmp_path / "a").write_text("old")
    (tmp_path / "a").chmod(file)
    tmp_path.chmod(folder)
    # The other user may not be able to reach the binary by its path.
    with hsys.open("rb") as binary:
        options = {"cwd": tmp_path, "user": 1234, "group": 1234, "extra_groups": [], "pass_fds": [binary.fileno()]}
        command = [f"/proc/self/fd/{binary.fileno()}", "run", "-"]
        done = subprocess.run(command, input=writing("a"), capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    assert [(own.read_text(), own.stat().st_uid) for own in tmp_path.iterdir()] == [("old" if status else TABLE, 0)]


def test_extended_attributes_stay(shell, tmp_path):
    (tmp_path / "a").write_text("old")
    try:
        os.setxattr(tmp_path / "a", "user.origin", b"measured")
    except OSError:
        pytest.skip("this file system has no extended attributes")
    shell.values(writing("a"))
    assert ((tmp_path / "a").read_text(), os.getxattr(tmp_path / "a", "user.origin")) == (TABLE, b"measured")


def test_the_contents_and_then_the_folder_are_forced_to_the_disk(shell, tmp_path):
    spy = r"""
    #include <stdio.h>
    #include <unistd.h>
    int fsync(int descriptor) {
        char link[64], path[4096] = {0};
        sprintf(link, "/proc/self/fd/%d", descriptor);
        return readlink(link, path, sizeof path - 1) < 0 || fprintf(stderr, "%s %d\n", path, !access("a", F_OK)) < 0;
    }
    """
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "spy.so"], input=spy, text=True, check=True)
    done = shell("run", "-", input=writing("a"), env=os.environ | {"LD_PRELOAD": "./spy.so"})
    draft, folder = done.stderr.splitlines()
    assert draft.startswith(f"{tmp_path}/.hsys-") and draft.endswith(" 0")
    assert folder == f"{tmp_path} 1"
