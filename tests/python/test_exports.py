"""libbatten.so exports every function that the installed headers declare, and nothing that they do not."""

import json
import re
import shutil
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, run

FUNCTIONS = {"FunctionDecl", "CXXMethodDecl", "CXXConstructorDecl", "CXXDestructorDecl", "CXXConversionDecl"}
SCOPES = {"NamespaceDecl", "CXXRecordDecl"}


def demangled(names):
    """A constructor has several symbols, which demangle alike."""
    return set(run("c++filt", input="\n".join(names)).splitlines())


def syntax_trees():
    """Clang's tree of each `namespace batten` block in the installed headers."""
    folders = sorted(ROOT.glob("*/include"))
    Path("all.cpp").write_text("".join(f'#include "{h}"\n' for folder in folders for h in folder.rglob("*.hpp")))
    dump = ["-fsyntax-only", "-Xclang", "-ast-dump=json", "-Xclang", "-ast-dump-filter=batten"]
    text = run("clang++", "-std=c++20", *dump, *(f"-I{folder}" for folder in folders), "all.cpp")
    return [json.loads(tree) for tree in re.findall(r"^\{$.*?^\}$", text, re.MULTILINE | re.DOTALL)]


def declarations(nodes):
    for node in nodes:
        yield node
        if node["kind"] in SCOPES:
            yield from declarations(node.get("inner", []))


def needs_the_library(node):
    """True for a function that has no definition in its header."""
    defined = any(node.get(key) for key in ("isImplicit", "explicitlyDefaulted", "explicitlyDeleted", "pure"))
    has_body = any(part.get("kind") == "CompoundStmt" for part in node.get("inner", []))
    return node["kind"] in FUNCTIONS and not defined and not has_body


@pytest.mark.skipif(not shutil.which("clang++"), reason="needs Clang to parse the headers")
def test_the_exports_are_what_the_headers_declare():
    nodes = list(declarations(syntax_trees()))
    functions = demangled(node["mangledName"] for node in nodes if needs_the_library(node))
    constants = demangled(node["mangledName"] for node in nodes if node["kind"] == "VarDecl")
    classes = [node["name"] for node in nodes if node["kind"] == "CXXRecordDecl" and "name" in node]
    tables = {f"{table} for batten::{name}" for table in ("typeinfo", "typeinfo name", "vtable") for name in classes}
    listing = run("nm", "--dynamic", "--defined-only", BUILD / "libbatten.so")
    exports = demangled(line.split()[-1] for line in listing.splitlines())

    assert sorted(functions - exports) == [], "declared, but not defined or outside `#pragma GCC visibility`"
    assert sorted(exports - functions - constants - tables) == [], "exported, but not declared"
    assert {"typeinfo for batten::Error", "typeinfo for batten::OptionError"} <= exports
