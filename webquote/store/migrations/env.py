"""Run by Alembic, on the connection that `upgrade` hands it."""

from alembic import context

from webquote.store.schema import Base

context.configure(
    connection=context.config.attributes["connection"],
    # Only for its naming convention: migrations never read the models.
    target_metadata=Base.metadata,
    transactional_ddl=True,
)
context.run_migrations()
