import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("pl")
const counted = (p: Count) => plural(p, { one: "# plik", few: "# pliki", other: "# plików" })
// In the genitive.
const ofCounted = (p: Count) => plural(p, { one: "# pliku", other: "# plików" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "obrazy",
  video: "filmy",
  audio: "pliki audio",
  text: "pliki tekstowe",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "pl"`. */
export const uploadLocalePl: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `pliki ${p.family}`,
  invalidType: (p) => `Typ pliku ${p.name} nie jest akceptowany; wybierz ${p.types}.`,
  invalidTypeReason: (p) => `Nieakceptowany typ; wybierz ${p.types}.`,
  tooLarge: (p) => `Plik ${p.name} ma ${p.size}; limit to ${p.limit}.`,
  tooLargeReason: (p) => `Za duży; limit to ${p.limit}.`,
  tooMany: (p) => `Nie dodano pliku ${p.name}; limit to ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Nie dodano; limit to ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `Plik ${p.name} został już dodany.`
      : `Plik ${p.name} jest duplikatem pliku ${p.original}.`,
  duplicateReason: "Już dodano.",
  notPrepared: "Nie udało się przygotować pliku do przesłania.",
  packageRefused: "Nie można go dodać w tej postaci. Skompresuj go i dodaj plik ZIP.",
  notAFile: "To jest link, a nie plik. Najpierw zapisz go na urządzeniu, a potem dodaj.",
  emptyFolder: "W tym folderze nie ma plików.",
  totalTooLarge: (p) =>
    `Nie dodano pliku ${p.name}; limit dla wszystkich plików łącznie to ${p.limit}.`,
  totalTooLargeReason: (p) => `Nie dodano; limit dla wszystkich plików łącznie to ${p.limit}.`,
  cropUnopened:
    "Nie można otworzyć tego obrazu, aby go przyciąć. Można go przesłać bez przycinania.",
  imageDamaged: "Obraz jest uszkodzony lub ma format, którego nie można otworzyć.",
  imageTooLarge: "Obraz jest za duży, aby edytować go w tej przeglądarce.",
  canvasBlocked: "Ustawienia prywatności tej przeglądarki nie pozwalają tu edytować obrazów.",
  locationNotRemoved: "Nie udało się usunąć lokalizacji z obrazu, więc nie został dodany.",

  // Failed uploads
  refused: "Serwer odrzucił ten plik.",
  unauthorized: "Nastąpiło wylogowanie. Zaloguj się i spróbuj ponownie.",
  forbidden: "Nie masz uprawnień do przesłania tego pliku.",
  sessionExpired: "Sesja wygasła. Odśwież stronę i spróbuj ponownie.",
  requestTooLarge: "Serwer odrzucił przesyłane dane jako zbyt duże.",
  tooBusy: "Serwer jest przeciążony. Spróbuj ponownie później.",
  linkExpired: "Ten link wygasł. Odśwież stronę i spróbuj ponownie.",
  serverError: "Wystąpił problem z serwerem. Spróbuj ponownie za chwilę.",
  invalidResponse: "Serwer wysłał nieoczekiwaną odpowiedź. Spróbuj ponownie lub odśwież stronę.",
  storageFull: "Magazyn jest pełny. Skontaktuj się z właścicielem witryny.",
  storageError: "Magazyn nie przyjął pliku. Spróbuj ponownie za chwilę.",
  blocked: "Magazyn nie zezwala na przesyłanie z tej witryny. Skontaktuj się z jej właścicielem.",
  stalled: "Przesyłanie się zatrzymało. Sprawdź sieć i spróbuj ponownie.",
  unknownError: "Coś poszło nie tak. Spróbuj ponownie.",
  unreadable: "Plik się zmienił lub nie można go odczytać. Wybierz go ponownie.",
  networkError: "Połączenie nie powiodło się. Sprawdź sieć i spróbuj ponownie.",
  needsReload: "Ta strona jest nieaktualna. Odśwież ją i spróbuj ponownie.",
  notSetUp:
    "Przesyłanie w tej witrynie jest źle skonfigurowane. Skontaktuj się z jej właścicielem.",
  fileNeeded: "Wybierz ten plik ponownie, aby kontynuować.",
  fieldFile: "plik",
  fieldName: "nazwa pliku",
  fieldSize: "rozmiar pliku",
  fieldType: "typ pliku",
  fieldHash: "suma kontrolna",

  // Spoken by screen readers
  saidAdded: (p) => `Dodano ${named(p)}.`,
  saidStarted: (p) => `Przesyłanie: ${named(p)}.`,
  saidCompleted: (p) => `Przesłano ${named(p)}.`,
  saidFailed: (p) => `Nie udało się przesłać: ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `Usunięto ${named(p)}.`,
  saidRenamed: (p) => `Zmieniono nazwę na ${p.name}.`,
  saidReplaced: (p) => `Zastąpiono ${named(p)}.`,
  saidMoved: (p) =>
    `Przeniesiono ${p.name} na pozycję ${number(p.position, p)} z ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Wybierz pliki" : "Wybierz plik"),
  chooseFolder: "Wybierz folder",
  orDrop: "lub przeciągnij i upuść",
  dropHere: "Upuść, aby dodać",
  dropRefused: "Ten typ pliku nie jest akceptowany",
  limitCount: (p) => `do ${ofCounted(p)}`,
  limitSize: (p) => (p.multiple ? `każdy do ${p.limit}` : `do ${p.limit}`),
  limitTotal: (p) => `łącznie ${p.limit}`,
  limitReached: "Osiągnięto limit. Usuń plik, aby dodać kolejny.",

  // A row's phase
  preparing: "Przygotowywanie",
  waiting: "Gotowy do przesłania",
  queued: "W kolejce",
  sending: "Przesyłanie",
  confirming: "Kończenie",
  checking: "Sprawdzanie pliku",
  retrying: "Ponawianie",
  offline: "Oczekiwanie na połączenie",
  paused: "Wstrzymano",
  added: "Dodano",
  complete: "Przesłano",

  // List and Errors
  list: "Pliki",
  progressOf: (p) => `Przesyłanie pliku ${p.name}`,
  remove: (p) => `Usuń ${p.name}`,
  retry: (p) => `Ponów ${p.name}`,
  pause: (p) => `Wstrzymaj ${p.name}`,
  resume: (p) => `Wznów ${p.name}`,
  downloadFile: (p) => `Pobierz ${p.name}`,
  replace: (p) => `Zastąp ${p.name}`,
  replacing: (p) => `Zastępuje ${p.name}`,
  rename: (p) => `Zmień nazwę ${p.name}`,
  newName: "Nowa nazwa",
  nameNeeded: "Wpisz nazwę.",
  reorder: (p) => `Przenieś ${p.name}`,
  reorderHint: "Przeciągnij, użyj strzałek albo naciśnij ten uchwyt, a potem uchwyt innego pliku.",
  chooseAgain: (p) => `Wybierz ponownie ${p.name}`,
  errors: "Problemy z przesyłaniem",
  andMore: (p) => `i jeszcze ${number(p.count, p)}`,
  dismiss: "Zamknij",

  // Summary
  summary: (p) => `Przesłano ${number(p.done, p)} z ${ofCounted(p)}`,
  summaryAdded: (p) => `Dodano ${number(p.done, p)} z ${number(p.count, p)}`,
  summaryFailed: (p) => `nieudane: ${number(p.count, p)}`,
  totalProgress: "Całkowity postęp",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `jeszcze ${p.time}`,
  start: "Prześlij",
  pauseAll: "Wstrzymaj",
  resumeAll: "Wznów",
  clearAll: "Usuń wszystko",

  // Avatar and cropping
  choosePicture: "Wybierz obraz",
  changePicture: "Zmień obraz",
  removePicture: "Usuń obraz",
  cropTitle: "Przytnij obraz",
  cropHint: "Przeciągnij obraz lub przesuń go strzałkami.",
  cropPosition: (p) => `${number(p.position, p)} z ${number(p.count, p)}`,
  cropSkip: "Pomiń",
  cropCancelAll: "Anuluj pozostałe",
  cropFirstFrame: "Zostanie zachowana tylko pierwsza klatka.",
  zoom: "Powiększenie",
  cancel: "Anuluj",
  save: "Zapisz",

  // Why a form can't be submitted
  required: "Dodaj plik.",
  fieldNeeded: (p) => `Uzupełnij dane pliku ${p.name}.`,
  stillUploading: "Poczekaj na zakończenie przesyłania.",
  stillPaused: "Wznów lub usuń wstrzymane przesyłanie.",
  stillFailed: "Ponów lub usuń plik, którego nie udało się przesłać.",

  // Composer
  messageLabel: "Wiadomość",
  messagePlaceholder: "Napisz wiadomość…",
  attach: "Załącz pliki",
  send: "Wyślij",
  sendWaiting: "Zostanie wysłana po przesłaniu plików.",
  cancelSend: "Anuluj wysyłanie",
  sendFailed: "Wiadomość nie została wysłana. Spróbuj ponownie.",
  sendInterrupted: "Wysyłanie zostało przerwane. Sprawdź, czy wiadomość dotarła.",
  sendPending: "Wcześniejsza wiadomość zostanie wysłana po przesłaniu jej plików.",
  sendElsewhere: "Napisana w innym miejscu i tylko tam można ją wysłać.",
  sendCancelled: "Wysyłanie zostało anulowane.",
  sendAgain: "Wyślij ponownie",
  discard: "Odrzuć",
  stop: "Zatrzymaj",

  // Tray
  tray: "Przesyłanie",
  trayUploading: (p) => `Przesyłanie ${ofCounted(p)}`,
  trayComplete: (p) => `Przesłano ${counted(p)}`,
  trayFailed: (p) => `Nie przesłano ${ofCounted(p)}`,
  trayDetails: "Szczegóły",
  cancelAll: "Anuluj wszystko",
  close: "Zamknij",

  // Table
  sortBy: "Sortuj według",
  columnName: "Nazwa",
  columnSize: "Rozmiar",
  columnStatus: "Stan",
  columnActions: "Działania",
  retryFailed: (p) => `Ponów nieudane (${number(p.count, p)})`,

  // Gallery and cover
  galleryHint: "Przeciągnij, aby zmienić kolejność. Pierwsze zdjęcie jest okładką.",
  cover: "Okładka",
  makeCover: (p) => `Ustaw ${p.name} jako okładkę`,
  altText: "Tekst alternatywny",
  altTextOf: (p) => `Tekst alternatywny dla ${p.name}`,
  addCover: "Dodaj okładkę",
  changeCover: "Zmień okładkę",
  removeCover: "Usuń okładkę",

  // Viewer
  previousFile: "Poprzedni plik",
  nextFile: "Następny plik",
  filePosition: (p) => `${number(p.position, p)} z ${number(p.count, p)}`,
  download: "Pobierz",
  openInTab: "Otwórz w nowej karcie",
  textCut: "Widać tylko początek tego pliku.",
  noPreview: "Nie można tu wyświetlić tego pliku.",

  // Checklist and camera
  requiredMark: "Wymagane",
  takePhoto: "Zrób zdjęcie",
  recordAudio: "Nagraj dźwięk",
  recordVideo: "Nagraj film",
  record: "Nagraj",
  switchCamera: "Przełącz aparat",
  tryAgain: "Spróbuj ponownie",
  add: "Dodaj",
  recordingFull: "Nagrywanie zatrzymano po osiągnięciu limitu rozmiaru.",
  deviceRefused: "Odmówiono dostępu. Zezwól na niego w ustawieniach przeglądarki lub wybierz plik.",
  deviceMissing: "Nie udało się użyć aparatu ani mikrofonu. Wybierz plik.",
  deviceInsecure: "Ta strona nie jest bezpieczna, więc nie może nagrywać. Wybierz plik.",

  // Library
  library: "Twoje pliki",
  search: "Szukaj",
  noFiles: "Nie znaleziono plików.",
  loading: "Wczytywanie…",
  loadFailed: "Nie udało się wczytać plików.",
  addCount: (p) => `Dodaj ${counted(p)}`,
}
