"""Alembic's entry point. `ingest.migrate` hands it an open connection."""

from alembic import context

from graphdb.catalog import schema

connection = context.config.attributes["connection"]
context.configure(connection=connection, target_metadata=schema.metadata)
with context.begin_transaction():
    context.run_migrations()

    # Revisions change tables. Views and indexes hold no data of their own, so they follow the declarations.
    present = dict(connection.exec_driver_sql("SELECT name, sql FROM sqlite_master").all())
    for kind, statements in (("INDEX", schema.INDEXES), ("VIEW", schema.VIEWS)):
        for name, statement in statements.items():
            if present.get(name) != statement:
                connection.exec_driver_sql(f"DROP {kind} IF EXISTS {name}")
                connection.exec_driver_sql(statement)
