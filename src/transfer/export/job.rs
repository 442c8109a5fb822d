//! Runs an export in a background task: queries the records and passes them to a format's writer.

use futures_util::TryStreamExt;

use super::chunks::{self, ChunkSender, ExportChunks};
use super::column::ExportColumn;
use super::options::{Export, Format};
use super::text::TextWriter;
#[cfg(feature = "xlsx")]
use super::xlsx::XlsxWriter;
use crate::access::Access;
use crate::common::Message;
use crate::read::{ListParams, Query, RecordData, Selection};
use crate::scaffold::Scaffold;
use crate::transfer::TransferError;
use crate::value::{Key, Value};

/// One export. It owns all its data, because it outlives the request handler that starts it.
pub struct ExportJob {
    pub access: Access,
    pub scaffold: Scaffold,
    /// The list's search, filters and sort order.
    pub params: ListParams,
    /// The records to export if `is_marked`. Otherwise, the records to leave out of the list.
    pub keys: Vec<Key>,
    /// Whether the user marked the records one by one, instead of choosing all that match `params`.
    pub is_marked: bool,
    pub options: Export,
}

/// The writer for the chosen file format.
enum FormatWriter {
    Text(TextWriter),
    #[cfg(feature = "xlsx")]
    Xlsx(Box<XlsxWriter>),
}

impl ExportJob {
    /// Spawns the export, and returns the stream of its chunks.
    pub fn start(self) -> ExportChunks {
        let (sender, receiver) = chunks::channel();
        tokio::spawn(async move {
            let outcome = tokio::select! {
                outcome = self.run(&sender) => outcome,
                () = sender.closed() => return,
            };
            sender.finish(outcome).await;
        });
        receiver
    }

    async fn run(&self, sender: &ChunkSender) -> Result<(), TransferError> {
        let Self { access, scaffold, .. } = self;
        let columns = self.columns()?;
        let selection = if self.is_marked {
            Selection::Marked(self.keys.clone())
        } else {
            Selection::Matching { params: &self.params, excluded_keys: self.keys.clone() }
        };
        let mut connection = access
            .site
            .services
            .read_database()
            .await?
            .without_time_limit()
            .await?
            .begin_snapshot()
            .await?;
        let queries: Vec<Query> = selection.queries(&mut connection, access, scaffold).await?;
        // The usual connection reads rows ahead, which takes too much memory if they are large.
        for query in &queries {
            if let Some(database) = query.database_for_large_rows(&mut connection, &[]).await? {
                connection = database.begin_snapshot().await?;
                break;
            }
        }
        let mut writer = match self.options.format {
            Format::Csv | Format::Json => {
                FormatWriter::Text(TextWriter::new(&self.options, &columns)?)
            }
            #[cfg(feature = "xlsx")]
            Format::Xlsx => {
                let record_count = selection.count(&mut connection, access, scaffold).await?;
                FormatWriter::Xlsx(Box::new(XlsxWriter::new(&columns, record_count)?))
            }
            #[cfg(not(feature = "xlsx"))]
            Format::Xlsx => return Err(Message::new("transfer-no-xlsx").into()),
        };
        let labelled_columns: Vec<_> =
            columns.iter().filter(|column| column.uses_labels).map(|column| column.id).collect();
        for query in &queries {
            let mut records =
                query.stream(&mut connection, self.params.order(scaffold), &labelled_columns);
            while let Some(record) = records.try_next().await? {
                let values: Vec<_> =
                    columns.iter().map(|column| self.cell_value(column, &record)).collect();
                writer.write_record(&columns, &values, sender).await?;
            }
        }
        // The snapshot is released before the rest of the file is sent, which can be slow.
        drop(connection);
        match writer {
            FormatWriter::Text(writer) => sender.send(writer.finish()).await,
            #[cfg(feature = "xlsx")]
            FormatWriter::Xlsx(writer) => writer.finish(sender).await,
        }
    }

    /// Lists the file's columns.
    ///
    /// A heading is normally the column's name. A foreign key that is exported as labels is headed
    /// by the column's label instead, which tells an import that its cells are not keys.
    fn columns(&self) -> Result<Vec<ExportColumn<'_>>, Message> {
        let columns = self.options.column_ids(&self.scaffold)?.into_iter().map(|id| {
            let definition = &self.scaffold.columns[id];
            let uses_labels = self.options.labels && definition.belongs_to().is_some();
            let heading = if uses_labels { &definition.label } else { &definition.name };
            ExportColumn { heading, definition, id, uses_labels }
        });
        Ok(columns.collect())
    }

    /// Returns the value to export. If the user cannot see the record that a foreign key refers to,
    /// the key itself is exported, even in a column of labels.
    fn cell_value(&self, column: &ExportColumn, record: &RecordData) -> Value {
        if column.uses_labels
            && let Some(association_id) = column.definition.belongs_to()
            && let Some(parent) = record.parent(association_id)
        {
            return parent.label.as_str().into();
        }
        self.access.column_value(&self.scaffold, column.definition, &record.values)
    }
}

impl FormatWriter {
    /// Writes one record, and sends a chunk if that fills one.
    async fn write_record(
        &mut self,
        columns: &[ExportColumn<'_>],
        values: &[Value],
        sender: &ChunkSender,
    ) -> Result<(), TransferError> {
        match self {
            Self::Text(writer) => match writer.write_record(columns, values)? {
                Some(chunk) => sender.send(chunk).await,
                None => Ok(()),
            },
            #[cfg(feature = "xlsx")]
            Self::Xlsx(writer) => writer.write_record(columns, values),
        }
    }
}
