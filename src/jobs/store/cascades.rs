//! Cascades, stored by name.

use serde::Serialize;
use utoipa::ToSchema;

use super::statement::damaged;
use super::{Row, Statement, Store, StoreError};
use crate::jobs::{Packed, Time};

/// A stored cascade, without its plants.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct CascadeSummary {
    /// What a request gives as `cascade` to use it.
    #[schema(example = "tana")]
    pub name: String,
    /// How often it has been stored under this name.
    #[schema(example = 1)]
    pub revision: i64,
    /// When it was last stored.
    #[schema(value_type = String, format = DateTime, example = "2026-03-01T09:30:00.120Z")]
    pub updated_at: Time,
}

impl Store {
    pub async fn put_cascade(&self, name: &str, cascade: Packed) -> Result<CascadeSummary, StoreError> {
        let upsert = Statement::new(
            "INSERT INTO cascades (name, revision, updated_at, body) VALUES ($1, 1, {now}, $2)
             ON CONFLICT (name) DO UPDATE SET revision = cascades.revision + 1, updated_at = {now}, body = excluded.body
             RETURNING name, revision, updated_at",
        );
        summary(self.write(upsert.bind(name).bind(&cascade)).await?.first().ok_or_else(|| damaged("name"))?)
    }

    pub async fn cascade(&self, name: &str) -> Result<Option<Packed>, StoreError> {
        let rows = self.read(Statement::new("SELECT body FROM cascades WHERE name = $1").bind(name)).await?;
        rows.first().map(|row| row.get("body").map(Packed::from_stored)).transpose()
    }

    pub async fn cascades(&self) -> Result<Vec<CascadeSummary>, StoreError> {
        let select = Statement::new("SELECT name, revision, updated_at FROM cascades ORDER BY name");
        self.read(select).await?.iter().map(summary).collect()
    }

    /// False if there was none.
    pub async fn delete_cascade(&self, name: &str) -> Result<bool, StoreError> {
        let delete = Statement::new("DELETE FROM cascades WHERE name = $1 RETURNING name");
        Ok(!self.write(delete.bind(name)).await?.is_empty())
    }
}

fn summary(row: &Row) -> Result<CascadeSummary, StoreError> {
    Ok(CascadeSummary { name: row.get("name")?, revision: row.get("revision")?, updated_at: row.time("updated_at")? })
}
