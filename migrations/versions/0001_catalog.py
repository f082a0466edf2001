"""The tables of format 1."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(kind: type[sa.types.TypeEngine], names: str) -> list[sa.Column]:
    return [sa.Column(name, kind) for name in names.split()]


def upgrade() -> None:
    op.create_table(
        "graphs",
        *_columns(sa.Integer, "id"),
        *_columns(sa.Text, "graph6"),
        *_columns(sa.Integer, "vertices edges determinant nullity is_bipartite"),
        *_columns(sa.Text, "signability"),
        *_columns(sa.REAL, "lambda_max lambda_min lambda_plus lambda_minus homo_lumo_gap homo_lumo_index energy"),
        *_columns(
            sa.Integer,
            """positive_eigenvalues negative_eigenvalues distinct_eigenvalues is_integral
            min_degree max_degree leaves diameter radius girth triangles
            clique_number independence_number chromatic_number vertex_connectivity
            is_planar is_hamiltonian is_eulerian automorphisms matching_number perfect_matchings
            cospectral_id cospectral_mates inverse_id is_self_inverse""",
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "stored_details",
        *_columns(sa.Integer, "id"),
        *_columns(sa.Text, "spectrum charpoly"),
        *_columns(sa.Integer, "pinv_denominator"),
        *_columns(sa.Text, "signature_positive signature_negative pinv_packed pinv_json"),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "charpoly_keys", *_columns(sa.Integer, "key id"), sa.PrimaryKeyConstraint("key", "id"), sqlite_with_rowid=False
    )
    op.create_table(
        "class_counts",
        sa.Column("class", sa.Text),
        sa.Column("vertices", sa.Integer),
        sa.Column("signability", sa.Text),
        sa.Column("graphs", sa.Integer),
        sa.PrimaryKeyConstraint("class", "vertices", "signability"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "catalog_info", *_columns(sa.Text, "key value"), sa.PrimaryKeyConstraint("key"), sqlite_with_rowid=False
    )
