"""Uploaded tables and GMNS files, which wait in the workspace until the user takes them or removes them."""

from collections.abc import Mapping
from dataclasses import replace

from lnctm import limits
from lnctm.ui.state.workspace import Purpose, Upload, Workspace


def files_for(workspace: Workspace, purpose: Purpose) -> Mapping[str, bytes]:
    return workspace.uploads[purpose].files if purpose in workspace.uploads else {}


def set_files(workspace: Workspace, purpose: Purpose, files: Mapping[str, bytes]) -> Workspace:
    limits.at_most(limits.UNPACKED_BYTES, sum(map(len, files.values())), "bytes of files")
    return replace(workspace, uploads={**workspace.uploads, purpose: Upload(files, workspace.shown_units)})


def add_files(workspace: Workspace, purpose: Purpose, files: Mapping[str, bytes]) -> Workspace:
    return set_files(workspace, purpose, {**files_for(workspace, purpose), **files})


def remove_files(workspace: Workspace, purpose: Purpose) -> Workspace:
    return set_files(workspace, purpose, {})
