def role_named(name: str) -> str | None:
    return None
