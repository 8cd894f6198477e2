def width(rows=None):
    return len(rows)


def by_default():
    return width()  # expect null-dereference [null-passed]: passes None by default


def imported(dom=None):
    if dom is None:
        import xml.dom.minidom as dom
    return dom.Document()


def is_empty(rows):
    return rows == []


def compared():
    return is_empty(None)


def shown():
    value = None
    return str(value) + repr(value) + value.__class__.__name__


def forgot_to_assign(rows=None):
    if rows is None:
        found = []
    for row in rows:  # expect null-dereference [case-for-null]
        found = row
    return found


def maybe_empty(rows):
    if not rows:
        count = 0
    return rows.pop(), count


def refuse(reply, detail=""):
    message = "The reply cannot be read."
    shown = f"It is {reply}"
    if detail is not None and detail != "":
        detail = detail[:-1] if detail.endswith(".") else detail
        message = f"{message} {detail}. {shown}"
    else:
        message = f"{message} {shown}"
    raise ValueError(message)


def complain(reply, is_strict):
    if not is_strict:
        return
    raise ValueError(reply)


def refused_by_a_helper(reply, fault):
    if fault is None or not isinstance(fault, dict):
        refuse(reply, "The fault must be an object.")
    return fault.get("message")


def only_complained_of(reply, fault):
    if fault is None:
        complain(reply, False)
    return fault.get("message")  # expect low null-dereference [branch-may-not-return]
