' Adds or removes the extension as Tools > Extension Manager does, in a LibreOffice that was started for that alone.
' It is in the user's library only while xladj installs or uninstalls.
Option Explicit

Sub XladjSetUp
    Dim outcome As String, file As Integer
    If Environ("XLADJ_OUTCOME") = "" Then Exit Sub
    outcome = XladjChangeExtension(Environ("XLADJ_IDENTIFIER"), Environ("XLADJ_PACKAGE"))
    file = FreeFile
    Open Environ("XLADJ_OUTCOME") For Output As #file
    Print #file, outcome
    Close #file
    StarDesktop.terminate()
End Sub

' With no package, it only removes.
Function XladjChangeExtension(identifier As String, package As String) As String
    Dim manager, environment, extension
    On Error GoTo Failed
    If package <> "" Then
        If IsNull(CreateUnoService("com.sun.star.loader.Python")) Then
            XladjChangeExtension = "no Python"
            Exit Function
        End If
    End If
    manager = GetDefaultContext().getValueByName("/singletons/com.sun.star.deployment.ExtensionManager")
    environment = CreateUnoListener("XladjEnvironment_", "com.sun.star.ucb.XCommandEnvironment")
    For Each extension In manager.getDeployedExtensions("user", manager.createAbortChannel(), environment)
        If extension.getIdentifier().Value = identifier Then
            manager.removeExtension(identifier, extension.getName(), "user", manager.createAbortChannel(), environment)
        End If
    Next
    XladjChangeExtension = "done"
    If package = "" Then Exit Function
    manager.addExtension(package, Array(), "user", manager.createAbortChannel(), environment)
    If IsNull(CreateUnoService("org.xladj.Functions")) Then XladjChangeExtension = "the extension does not load"
    Exit Function
Failed:
    XladjChangeExtension = Error$
End Function

Function XladjEnvironment_getInteractionHandler()
    XladjEnvironment_getInteractionHandler = CreateUnoListener("XladjHandler_", "com.sun.star.task.XInteractionHandler")
End Function

Function XladjEnvironment_getProgressHandler() As Object
End Function

' Says yes to "install this extension?".
Sub XladjHandler_handle(request)
    Dim continuation
    For Each continuation In request.getContinuations()
        If HasUnoInterfaces(continuation, "com.sun.star.task.XInteractionApprove") Then continuation.select()
    Next
End Sub
