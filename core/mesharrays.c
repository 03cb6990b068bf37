#include "core/meshreader.h"

enum { BLOCK = 1 << 15 };

static PetscInt PicksAt(Picks picks, PetscInt i)
{
  return (picks.index ? picks.index[i] : i) + picks.shift;
}

static PetscInt PicksBelow(Picks picks, PetscInt place)
{
  PetscInt low = 0;

  for (PetscInt high = picks.count; low < high;) {
    const PetscInt middle = low + (high - low) / 2;

    if (PicksAt(picks, middle) < place) low = middle + 1;
    else high = middle;
  }
  return low;
}

Picks PicksBetween(Picks picks, PetscInt first, PetscInt end)
{
  const PetscInt skipped = PicksBelow(picks, first), count = PicksBelow(picks, end) - skipped;

  return picks.index ? (Picks){count, picks.index + skipped, picks.shift}
                     : (Picks){count, NULL, picks.shift + skipped};
}

PetscInt PicksFind(Picks picks, PetscInt place)
{
  const PetscInt i = PicksBelow(picks, place);

  return i < picks.count && PicksAt(picks, i) == place ? i : -1;
}

PetscErrorCode ReaderReserve(Reader *r, size_t bytes)
{
  PetscCall(PetscFree(r->buffer));
  PetscCall(PetscMalloc(bytes + 1, &r->buffer));
  return 0;
}

PetscErrorCode ReadArraySize(const Reader *r, int array, cgsize_t *size)
{
  char name[MESH_NAME_SIZE];
  cgsize_t sizes[12];
  DataType_t type;
  int rank;

  Read(cg_array_info(array, name, &type, &rank, sizes));
  Expect(rank == 1 && sizes[0] > 0, "an array has the wrong shape");
  *size = sizes[0];
  return 0;
}

PetscErrorCode ReadArray(const Reader *r, int array, DataType_t type, cgsize_t size, void *values)
{
  cgsize_t stored;

  PetscCall(ReadArraySize(r, array, &stored));
  Expect(stored == size, "an array has the wrong size");
  Read(cg_array_read_as(array, type, values));
  return 0;
}

/* Returns the library's status. */
static int ReadRange(const Reader *r, Stored s, cgsize_t first, cgsize_t count, void *values)
{
  const cgsize_t one = 1, size = s.width * count, low = s.width * first + 1, high = low + size - 1;

  switch (s.kind) {
  case STORED_COORDINATE:
    return cg_coord_read(r->file, BASE, s.zone, s.name, RealDouble, &low, &high, values);
  case STORED_FIELD:
    return cg_field_read(r->file, BASE, s.zone, s.index, s.name, RealDouble, &low, &high, values);
  case STORED_ELEMENTS:
    return cg_elements_partial_read(r->file, BASE, s.zone, s.index, first + 1, first + count, values, NULL);
  default:
    return cg_array_general_read(s.index, &low, &high, s.kind == STORED_REALS ? RealDouble : Integer, 1,
                                 &size, &one, &size, values);
  }
}

PetscErrorCode ReadPicked(const Reader *r, Stored stored, Picks picks, void *values)
{
  const size_t bytes = stored.width * (stored.kind >= STORED_INTEGERS ? sizeof(int) : sizeof(double));
  int failed = 0;
  char *block;

  if (!picks.count) return 0;
  if (!picks.index) {
    Read(ReadRange(r, stored, picks.shift, picks.count, values));
    return 0;
  }
  PetscCall(PetscMalloc1(BLOCK * bytes, &block));
  for (PetscInt i = 0; i < picks.count && !failed;) {
    const PetscInt first = PicksAt(picks, i), end = PicksBelow(picks, first + BLOCK);

    failed = ReadRange(r, stored, first, PicksAt(picks, end - 1) - first + 1, block);
    for (; i < end && !failed; i++)
      memcpy((char *)values + i * bytes, block + (PicksAt(picks, i) - first) * bytes, bytes);
  }
  PetscCall(PetscFree(block));
  Read(failed);
  return 0;
}
