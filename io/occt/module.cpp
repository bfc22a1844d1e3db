// Reads a STEP or IGES file with OpenCASCADE.
#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_Printer.hxx>
#include <NCollection_Sequence.hxx>
#include <STEPControl_Reader.hxx>
#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <StepShape_EdgeCurve.hxx>
#include <TCollection_AsciiString.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <cstring>
#include <mutex>

#include "io/occt/iges_ranges.hpp"
#include "io/occt/shapes.hpp"

namespace batten {
namespace {

/// OpenCASCADE's printers and settings are global, and the process may have another user of them.
class BorrowedSettings {
 public:
  BorrowedSettings() : printers_(Message::DefaultMessenger()->Printers()) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
  }
  BorrowedSettings(const BorrowedSettings&) = delete;
  BorrowedSettings& operator=(const BorrowedSettings&) = delete;

  ~BorrowedSettings() {
    Message::DefaultMessenger()->ChangePrinters() = printers_;
    for (const auto& [name, value] : saved_) Interface_Static::SetCVal(name, value.c_str());
  }

  void set(const char* name, const char* value) {
    saved_.emplace_back(name, Interface_Static::CVal(name));
    Interface_Static::SetCVal(name, value);
  }

 private:
  NCollection_Sequence<Handle(Message_Printer)> printers_;
  std::vector<std::pair<const char*, std::string>> saved_;
};

std::string entity_name(const Handle(Standard_Transient) & entity) {
  Handle(TCollection_HAsciiString) name;
  if (const auto item = Handle(StepRepr_RepresentationItem)::DownCast(entity)) name = item->Name();
  if (const auto item = Handle(IGESData_IGESEntity)::DownCast(entity); item && item->HasName())
    name = item->NameValue();
  // Many STEP writers put NONE where they have no name.
  return name.IsNull() || std::strcmp(name->ToCString(), "NONE") == 0 ? "" : name->ToCString();
}

ShapeNames shape_names(const Handle(Transfer_TransientProcess) & process) {
  ShapeNames names;
  for (int i = 1; i <= process->NbMapped(); ++i) {
    const std::string name = entity_name(process->Mapped(i));
    const TopoDS_Shape shape = name.empty() ? TopoDS_Shape() : TransferBRep::ShapeResult(process->MapItem(i));
    if (shape.IsNull() || shape.ShapeType() < TopAbs_SHELL) continue;
    for (TopExp_Explorer part(shape, shape.ShapeType() <= TopAbs_FACE ? TopAbs_FACE : TopAbs_EDGE); part.More();
         part.Next()) {
      const bool own = part.Current().IsSame(shape);
      if (own || !names.contains(part.Current().TShape().get())) names[part.Current().TShape().get()] = name;
    }
  }
  return names;
}

EdgePieces edge_pieces(const Handle(Transfer_TransientProcess) & process) {
  EdgePieces pieces;
  for (int i = 1; i <= process->NbMapped(); ++i) {
    if (!process->Mapped(i)->IsKind(STANDARD_TYPE(StepShape_EdgeCurve))) continue;
    const TopoDS_Shape shape = TransferBRep::ShapeResult(process->MapItem(i));
    std::vector<TopoDS_Edge> edges;
    for (TopExp_Explorer part(shape, TopAbs_EDGE); part.More(); part.Next())
      edges.push_back(TopoDS::Edge(part.Current()));
    for (const TopoDS_Edge& edge : edges) pieces[edge.TShape().get()] = edges;
  }
  return pieces;
}

/// Colours and line styles do not count.
std::size_t count_failures(const Interface_CheckIterator& checks) {
  std::size_t count = 0;
  for (checks.Start(); checks.More(); checks.Next()) {
    const Interface_Check& check = *checks.Value();
    const bool style =
        check.HasEntity() && std::string_view(check.Entity()->DynamicType()->Name()).starts_with("StepVisual");
    count += check.HasFailed() && !style ? 1 : 0;
  }
  return count;
}

bool transfer(XSControl_Reader& reader, const char* path, CadContents& contents) {
  if (reader.ReadFile(path) != IFSelect_RetDone) {
    contents.error = "OpenCASCADE cannot parse it";
    return false;
  }
  if (const auto model = Handle(IGESData_IGESModel)::DownCast(reader.Model())) supply_parameter_ranges(*model);
  contents.damaged = count_failures(reader.WS()->ModelCheckList(false));
  reader.TransferRoots();
  const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
  if (process.IsNull()) return true;
  contents.damaged = std::max(contents.damaged, count_failures(process->CheckList(true)));
  if (reader.NbShapes() > 0) collect_splines(reader.OneShape(), shape_names(process), edge_pieces(process), contents);
  return true;
}

void read_step(const char* path, CadContents& contents) {
  STEPControl_Reader reader;
  BorrowedSettings settings;
  settings.set("xstep.cascade.unit", "MM");
  if (!transfer(reader, path, contents)) return;
  NCollection_Sequence<TCollection_AsciiString> lengths;
  NCollection_Sequence<TCollection_AsciiString> angles;
  NCollection_Sequence<TCollection_AsciiString> solid_angles;
  reader.FileUnits(lengths, angles, solid_angles);
  if (lengths.Length() == 1) contents.unit = lengths.First().ToCString();
}

void read_iges(const char* path, CadContents& contents) {
  IGESControl_Reader reader;
  BorrowedSettings settings;
  settings.set("xstep.cascade.unit", "MM");
  settings.set("read.iges.bspline.continuity", "0");  // Otherwise it splits splines at their corners.
  if (!transfer(reader, path, contents)) return;
  if (reader.IGESModel()->GlobalCheck()->HasFailed()) ++contents.damaged;
  const Handle(TCollection_HAsciiString) unit = reader.IGESModel()->GlobalSection().UnitName();
  if (!unit.IsNull()) contents.unit = unit->ToCString();
}

const char* failure_name(const Standard_Failure& failure) {
#if OCC_VERSION_MAJOR >= 8
  return failure.ExceptionType();
#else
  return failure.DynamicType()->Name();
#endif
}

}  // namespace

extern "C" __attribute__((visibility("default"))) bool batten_read_cad(const char* version, const char* path,
                                                                       CadFormat format, CadContents* contents) {
  if (std::strcmp(version, BATTEN_VERSION) != 0) return false;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  try {
    (format == CadFormat::step ? read_step : read_iges)(path, *contents);
  } catch (const Standard_Failure& failure) {
    contents->error = std::string("OpenCASCADE failed with ") + failure_name(failure);
  }
  return true;
}

}  // namespace batten
