"""What the marking page sends, without a browser or a server."""

from wrmc_grader.marking.markbook import Markbook

NOTHING = [None, "", []]


class Tab:
    def __init__(self, desk):
        self.desk, self.server = desk, Markbook(desk.out, None)

    def edit(self, label, new, old=None, question="q2-why"):
        """Return an edit. Without `old`, it is typed over what is there."""
        (student,) = (each for each in self.desk.people()["students"] if each["label"] == label)
        stamp = student["questions"][question]["stamp"]
        old = old or self.entry(label, question)["given"]
        return {
            "student": student["id"],
            "question": question,
            "stamp": stamp,
            "old": old,
            "new": new,
        }

    def entry(self, label, question="q2-why"):
        (student,) = (each for each in self.desk.people()["students"] if each["label"] == label)
        return self.server.state()["entries"][student["id"]].get(question, {"given": NOTHING})

    def save(self, label, mark=None, comment="", remarks=(), old=None, question="q2-why", **more):
        new = [mark, comment, [each["id"] for each in remarks]]
        return self.server.save(self.edit(label, new, old, question) | more)

    def remark(self, words, deduction, old=None, count=None, question="q2-why", **more):
        sent = {"question": question, "words": words, "deduction": deduction, "deleted": False}
        state = self.server.save_remark(sent | {"old": old, "count": count} | more)
        return next(each for each in state["remarks"] if each["id"] == state["saved"])

    def notes(self):
        return self.server.state()["notes"]
