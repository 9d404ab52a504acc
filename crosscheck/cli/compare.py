"""`noidle compare`."""

import argparse

from crosscheck.cli import arguments as shared
from crosscheck.cli.comparison_tables import print_comparison
from crosscheck.cli.main import DONE, INTERRUPTED, WRONG
from crosscheck.cli.terminal import progress_bar
from crosscheck.comparison import DEFAULT_TIME_LIMIT, compare
from noidle import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or folders; else give --jobs")
    shared.add_file_options(parser)
    shared.add_generator_options(parser)
    parser.add_argument("--solvers", metavar="A,B", help="default: the problem's algorithms, cp-sat and mip")
    parser.add_argument(
        "--time-limit",
        type=shared.seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="T",
        help="seconds a run (60)",
    )
    parser.add_argument("--threads", type=shared.positive, default=1, help="for each solver (default 1)")


def run(arguments: argparse.Namespace) -> int:
    if not arguments.files and arguments.jobs is None:
        raise InputError("name files to compare on, or generate instances with --problem and --jobs")
    instances = shared.read_instances(arguments.files, arguments)
    if arguments.jobs is not None:
        instances += shared.generate_instances(arguments)
    with progress_bar() as progress:
        comparison = compare(
            instances, arguments.solvers, arguments.time_limit, threads=arguments.threads, progress=progress
        )
    print_comparison(comparison)
    return WRONG if comparison.disagreements else INTERRUPTED if comparison.interrupted else DONE
