"""Each `expect` marks a sink that text gets to. Every other sink is its safe twin."""

import functools
import os
import re
import sqlite3
import subprocess

from flask import Flask, jsonify, redirect, render_template, request

app = Flask(__name__)
db = sqlite3.connect("shop.db")
COLUMNS = {"name", "price"}
BY_KEY = {"a": "name"}
DEBUG = False


def local_variables():
    name = request.args["name"]
    db.execute("SELECT " + name.strip().lower()[1:])  # expect
    name = "fixed"
    db.execute("SELECT " + name)


def formatting():
    name = request.form.get("name", "")
    db.execute(f"SELECT {name}")  # expect
    db.execute("SELECT %s" % name)  # expect
    db.execute("SELECT {}".format(name))  # expect
    db.execute(f"SELECT {len(name)}")
    db.execute("SELECT ?", (name,))


def collections():
    parts = []
    parts.append(request.args["a"])
    db.execute(" ".join(parts))  # expect
    db.execute(" ".join([f"{key} = 1" for key in request.args]))  # expect
    db.execute(" ".join(["?" for _ in parts]))
    db.execute(" ".join("?" for _ in parts))
    by_key = {"given": request.args["b"], "own": "SELECT 1"}
    db.execute(by_key["given"])  # expect
    db.execute(by_key["own"])
    db.execute(BY_KEY[request.args["c"]])
    db.execute(BY_KEY.get(request.args["c"], "id"))
    for _, value in request.args.items():
        db.execute(value)  # expect


def first(one, other=None):
    return one


def logged(function):
    @functools.wraps(function)
    def wrapper(*arguments):
        return function(*arguments)

    return wrapper


@logged
def run(query):
    with sqlite3.connect("shop.db") as opened:
        opened.execute(query)  # expect


def helpers():
    name = request.cookies.get("name")
    db.execute(first(other="fixed", one=name))  # expect
    db.execute(first("fixed", name))
    run(name)


class Box:
    def __init__(self, given):
        self.given = given
        self.own = "SELECT 1"

    @property
    def content(self):
        return self.given


def objects():
    filled, fixed = Box(request.args["a"]), Box("SELECT 1")
    db.execute(filled.content)  # expect
    db.execute(filled.own)
    db.execute(fixed.content)


class Report:
    def load(self):
        self.order = request.args["order"]

    def show(self):
        db.execute("ORDER BY " + self.order)  # expect


def endings():
    column = request.args["column"]
    if DEBUG:
        db.execute(column)
    db.execute(f"SELECT {int(column)}")
    if column in COLUMNS or column in ("id", "date") or column == "rank" or column.isdigit():
        db.execute(column)
    if "a" in column:
        db.execute(column)  # expect
    if column not in COLUMNS:
        column = "name"
    db.execute(column)


def a_source_that_is_read_again():
    if request.args.get("order") in COLUMNS:
        db.execute(request.args.get("order"))
        db.execute(request.args.get("other"))  # expect


def only_listed_characters():
    db.execute(re.sub(r"[^a-z]", "", request.args["a"]))
    db.execute(re.sub(r"[a-z]", "", request.args["a"]))  # expect


def keys_are_not_values():
    cache = {}
    cache[request.args["a"]] = "SELECT 1"
    db.execute(cache.get(request.args["a"]))


def deep_parts_do_not_spill():
    outer = Box(Box(Box(Box(Box(Box(request.args["a"]))))))
    db.execute(outer.given.given.given.given.own)


def commands():
    subprocess.run(["ls", request.args["a"]])
    subprocess.run(["ls"] + request.args.getlist("a"))
    subprocess.run(request.args["a"].split())  # expect
    subprocess.run(args="ls " + request.args["a"], shell=True)  # expect


def redirects():
    redirect("/items/" + request.args["id"])
    redirect(f"https://example.org/search?q={request.args['q']}")
    redirect("https://" + request.args["host"])  # expect
    redirect("/" + request.args["path"])  # expect


@app.route("/hello/<name>/<int:count>")
def hello(name, count):
    os.system(f"yes {count}")
    if count > 1:
        return render_template("hello.html", name=name)
    if count > 0:
        return jsonify(name=name)
    if name:
        return {"name": name}
    return f"<p>{name}</p>"  # expect


def create_app():
    inner = Flask(__name__)

    @inner.route("/files/<path:name>")
    def remove(name):
        os.remove(name)  # expect

    return inner


class Search:
    def find(self):
        self.use(self.prepare(request.args["q"]))

    def prepare(self, text):
        return "fixed"

    def use(self, text):
        pass


class OnlyPasses(Search):
    def prepare(self, text):
        return text


class OnlyRuns(Search):
    def use(self, text):
        db.execute(text)


class Both(OnlyPasses):
    def use(self, text):
        db.execute(text)  # expect
