import type { Messages } from "@/components/upload"

// Model-translated: have a native speaker read it before you ship it.
const number = (count: number) => count.toLocaleString("de")
const counted = (count: number) => `${number(count)} ${count === 1 ? "Datei" : "Dateien"}`
const named = (p: { count: number; name: string }) => (p.count === 1 ? p.name : counted(p.count))
const families: Record<string, string> = {
  image: "Bilder",
  video: "Videos",
  audio: "Audiodateien",
  text: "Textdateien",
}

export const german: Messages = {
  choose: (p) => (p.multiple ? "Dateien auswählen" : "Datei auswählen"),
  chooseFolder: "Ordner auswählen",
  orDrop: "oder hierher ziehen",
  dropHere: "Zum Hinzufügen loslassen",
  dropRefused: "Dieser Dateityp ist nicht erlaubt",
  typeFamily: (p) => families[p.family] ?? `${p.family}-Dateien`,
  limitCount: (p) => `bis zu ${counted(p.count)}`,
  limitSize: (p) => (p.multiple ? `je ${p.limit}` : `bis zu ${p.limit}`),
  limitReached: "Limit erreicht. Entfernen Sie eine Datei, um eine andere hinzuzufügen.",

  invalidType: (p) => `${p.name} hat keinen erlaubten Typ; wählen Sie ${p.types}.`,
  invalidTypeReason: (p) => `Kein erlaubter Typ; wählen Sie ${p.types}.`,
  tooLarge: (p) => `${p.name} ist ${p.size} groß; das Limit liegt bei ${p.limit}.`,
  tooLargeReason: (p) => `Zu groß; das Limit liegt bei ${p.limit}.`,
  tooMany: (p) => `${p.name} wurde nicht hinzugefügt; das Limit liegt bei ${counted(p.limit)}.`,
  tooManyReason: (p) => `Nicht hinzugefügt; das Limit liegt bei ${counted(p.limit)}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} wurde bereits hinzugefügt.`
      : `${p.name} ist ein Duplikat von ${p.original}.`,
  duplicateReason: "Bereits hinzugefügt.",
  notPrepared: "Die Datei konnte nicht zum Hochladen vorbereitet werden.",
  notAFile: "Das ist ein Link, keine Datei. Speichern Sie die Datei zuerst auf Ihrem Gerät.",

  unreadable: "Die Datei wurde geändert oder ist nicht lesbar. Wählen Sie sie erneut aus.",
  refused: "Der Server hat diese Datei abgelehnt.",
  unauthorized: "Sie sind abgemeldet. Melden Sie sich an und versuchen Sie es erneut.",
  forbidden: "Sie dürfen diese Datei nicht hochladen.",
  sessionExpired: "Ihre Sitzung ist abgelaufen. Laden Sie die Seite neu.",
  requestTooLarge: "Der Server hat den Upload als zu groß abgelehnt.",
  serverError: "Auf dem Server ist ein Fehler aufgetreten. Versuchen Sie es gleich noch einmal.",
  invalidResponse: "Der Server hat unerwartet geantwortet. Versuchen Sie es erneut.",
  storageError: "Der Speicher hat die Datei nicht angenommen. Versuchen Sie es gleich noch einmal.",
  networkError: "Die Verbindung ist fehlgeschlagen. Prüfen Sie Ihr Netzwerk.",
  blocked:
    "Der Speicher erlaubt keine Uploads von dieser Website. Wenden Sie sich an den Betreiber.",
  stalled: "Der Upload kommt nicht voran. Prüfen Sie Ihr Netzwerk und versuchen Sie es erneut.",
  unknownError: "Etwas ist schiefgelaufen. Versuchen Sie es erneut.",
  fieldFile: "Datei",
  fieldName: "Dateiname",
  fieldSize: "Dateigröße",
  fieldType: "Dateityp",
  fieldHash: "Prüfsumme",

  preparing: "Wird vorbereitet",
  waiting: "Bereit zum Hochladen",
  queued: "In der Warteschlange",
  sending: "Wird hochgeladen",
  confirming: "Wird abgeschlossen",
  retrying: "Neuer Versuch",
  offline: "Warten auf Verbindung",
  paused: "Angehalten",
  complete: "Hochgeladen",

  list: "Dateien",
  progressOf: (p) => `${p.name} wird hochgeladen`,
  remove: (p) => `${p.name} entfernen`,
  retry: (p) => `${p.name} erneut hochladen`,
  pause: (p) => `${p.name} anhalten`,
  resume: (p) => `${p.name} fortsetzen`,
  reorder: (p) => `${p.name} verschieben`,
  reorderHint:
    "Ziehen, die Pfeiltasten nutzen oder erst diesen und dann einen anderen Griff drücken.",
  errors: "Probleme beim Hochladen",
  andMore: (p) => `und ${number(p.count)} weitere`,
  dismiss: "Schließen",

  summary: (p) => `${number(p.done)} von ${counted(p.count)} hochgeladen`,
  totalProgress: "Gesamtfortschritt",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `noch ${p.time}`,
  start: "Hochladen",
  pauseAll: "Anhalten",
  resumeAll: "Fortsetzen",
  clearAll: "Alle entfernen",

  choosePicture: "Bild auswählen",
  changePicture: "Bild ändern",
  removePicture: "Bild entfernen",
  cropTitle: "Bild zuschneiden",
  cropHint: "Verschieben Sie das Bild durch Ziehen oder mit den Pfeiltasten.",
  zoom: "Zoom",
  cancel: "Abbrechen",
  save: "Speichern",

  required: "Fügen Sie eine Datei hinzu.",
  stillUploading: "Warten Sie, bis der Upload abgeschlossen ist.",
  stillPaused: "Setzen Sie den angehaltenen Upload fort oder entfernen Sie ihn.",
  stillFailed: "Laden Sie die fehlgeschlagene Datei erneut hoch oder entfernen Sie sie.",

  saidAdded: (p) => `${named(p)} hinzugefügt.`,
  saidStarted: (p) => `${named(p)} ${p.count === 1 ? "wird" : "werden"} hochgeladen.`,
  saidCompleted: (p) => `${named(p)} hochgeladen.`,
  saidFailed: (p) => `${named(p)} nicht hochgeladen. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} entfernt.`,
  saidMoved: (p) => `${p.name} an Position ${p.position} von ${p.count} verschoben.`,
}
