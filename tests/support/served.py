"""A study of a test's own on a real server."""


class ServedStudy:
    def __init__(self, server, example="quirk-creek"):
        self.api = server.api
        self.id = self.api.post(f"/examples/{example}/studies").raise_for_status().json()["id"]

    @property
    def data(self):
        return self.api.get(f"/studies/{self.id}").json()["study"]

    def rules(self, regulation):
        return next(one for one in self.data["regulations"] if one["name"] == regulation).get("rules", [])

    def set(self, values):
        self.api.patch(f"/studies/{self.id}", json={"values": values}).raise_for_status()
