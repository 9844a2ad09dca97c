"""Run by `hepsil migrate`, which passes a connection that already holds the write lock."""

from alembic import context

context.configure(**context.config.attributes, transactional_ddl=True)
with context.begin_transaction():
    context.run_migrations()
