from resurs.models.accounts import ApiToken, Role, User
from resurs.models.company import Company
from resurs.models.idempotency import KeptAnswer
from resurs.models.jobs import Job, Worker

__all__ = ["ApiToken", "Company", "Job", "KeptAnswer", "Role", "User", "Worker"]
